/**
 * The Formula 1 sample on Brickyard's Spark settings and on Spark's own, and the whole history if
 * BRICKYARD_TEST_DATA names the public test data. Alone: `tsx bench/spark.ts`.
 */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { progress } from "../cli/output";
import { prepareRuntime } from "../local/setup";
import { commandsOf, type Demo, FORMULA_1 } from "../scripts/demos";

const ROOT = join(__dirname, "..");
export const SPARK_TARGET = 0.25;
const ROUNDS = 2;

/** Seconds are those of the whole command, from synthesis to the report, in an empty home. The best round counts. */
export interface SparkFigures {
  readonly tunedSeconds: number;
  readonly stockSeconds: number;
  /** Should be at most `SPARK_TARGET`. */
  readonly ratio: number;
  /** The first drop of the public data: every race from 1950 to 2020. */
  readonly historySeconds?: number;
}

function secondsFor(demo: Demo, tuning: "on" | "off"): number {
  const home = mkdtempSync(join(tmpdir(), "brickyard-bench-"));
  const env = { ...process.env, BRICKYARD_ENGINE: "spark", BRICKYARD_SPARK_TUNING: tuning };
  const started = performance.now();
  try {
    for (const words of commandsOf(demo, home)) {
      const ran = spawnSync(process.execPath, ["cli/bin.js", ...words], { cwd: ROOT, env, encoding: "utf8" });
      // A retry would count the same work twice.
      if (ran.status !== 0 || ran.stderr.includes("WAITING_FOR_RETRY")) {
        throw new Error(`With tuning ${tuning}, a task failed:\n${ran.stderr}${ran.stdout}`);
      }
    }
    const seconds = (performance.now() - started) / 1000;
    progress(`${Object.values(demo.data)} with tuning ${tuning}: ${seconds.toFixed(0)} s`);
    return seconds;
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

export async function measureSpark(publicData = process.env.BRICKYARD_TEST_DATA): Promise<SparkFigures> {
  // A first run's installing is no part of any figure.
  await prepareRuntime(console.error);
  const rounds = Array.from({ length: ROUNDS }, () => ({
    tuned: secondsFor(FORMULA_1, "on"),
    stock: secondsFor(FORMULA_1, "off"),
  }));
  const tunedSeconds = Math.min(...rounds.map(({ tuned }) => tuned));
  const stockSeconds = Math.min(...rounds.map(({ stock }) => stock));
  const history = (raw: string): Demo => ({
    ...FORMULA_1,
    data: { raw },
    runs: [["f1_process", "--param", "p_file_date=2021-03-21"]],
  });
  const historySeconds = publicData ? secondsFor(history(resolve(publicData, "f1")), "on") : undefined;
  return { tunedSeconds, stockSeconds, ratio: tunedSeconds / stockSeconds, historySeconds };
}

if (require.main === module) measureSpark().then(console.log);
