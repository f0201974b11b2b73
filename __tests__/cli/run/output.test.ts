import { join } from "node:path";
import fc from "fast-check";
import { formatElapsed } from "../../../cli/run/format/status";
import { renderReport } from "../../../cli/run/report";
import { formatTable } from "../../../core/draw/table";
import { OutputFiles, readOutputs, rowObjects } from "../../../local/engine/output";
import { Secrets } from "../../../local/engine/secrets";
import { checkBindings, prepareMounts } from "../../../local/engine/storage";
import { History, mapUserText } from "../../../local/history";
import { textIn } from "../../local/support";
import { folderWith, writeFiles } from "../../support/cli";

const runWith = (text, extra = []) => ({
  job: text,
  id: 1,
  state: "FAILED",
  startTime: 0,
  startedAt: 0,
  endedAt: 9,
  parameters: { p: text },
  alerts: [{ event: "on_failure", recipients: [text] }],
  tasks: [
    {
      key: text,
      id: 2,
      state: "FAILED",
      dependsOn: [],
      values: { v: [text] },
      exitValue: text,
      attempts: [{ state: "FAILED", startedAt: 0, endedAt: 9, log: text, failure: { message: text } }],
    },
    ...extra,
  ],
});

test("a secret is redacted wherever the printing cuts it", () => {
  const secret = 'Zq"7\\x(é)\nsecond-line';
  const { redact } = new Secrets([], { BRICKYARD_SECRET_A_B: secret });
  const text = `one ${secret} two ${JSON.stringify(secret)}`;
  const folder = folderWith();
  for (let cut = 0; cut < text.length; cut++) {
    const files = new OutputFiles(join(folder, String(cut)), redact);
    files.print(text.slice(0, cut));
    files.print(text.slice(cut));
    files.flush();
  }
  expect(textIn(folder)).not.toMatch(/Zq|second-line/);
  expect(readOutputs(join(folder, "0"))).toEqual([
    { kind: "text", text: 'one [REDACTED]\n[REDACTED] two "[REDACTED]"' },
  ]);
});

test("a missing secret names its variable", () => {
  expect(() => new Secrets([], {}).get("my-scope", "key")).toThrow("Set BRICKYARD_SECRET_MY_SCOPE_KEY.");
});

test("history holds no secret, and a repair gets it back", () => {
  const { conceal, reveal } = new Secrets([], { BRICKYARD_SECRET_A_B: "sesame" });
  const run = runWith("task");
  run.tasks[0].values = { v: ["open sesame"] };
  const dataDirectory = folderWith();
  const history = new History(dataDirectory);
  history.newId();
  history.save({ run: mapUserText(run, conceal) });
  expect(textIn(dataDirectory)).not.toContain("sesame");
  expect(mapUserText(history.load(1).run, reveal).tasks[0].values).toEqual({ v: ["open sesame"] });
});

test("a run of another format, or a damaged one, is refused, and new runs go on", () => {
  const dataDirectory = folderWith();
  writeFiles(dataDirectory, { "runs/1/run.json": '{"format": 2}', "runs/2/run.json": "{" });
  const history = new History(dataDirectory);
  expect(() => history.load(1)).toThrow("has format 2, and this Brickyard reads format 1.");
  expect(() => history.load(2)).toThrow("is damaged");
  expect(history.newId()).toBe(3);
});

test("no text can add an element or an attribute to the report", () => {
  const skeleton = (text) => {
    const outputs = [
      { kind: "text", text },
      { kind: "html", html: text },
      { kind: "table", columns: [text], rows: [[text]] },
    ];
    return renderReport(runWith(text), text, () => outputs).replace(/[^<>"']/g, "");
  };
  const hostile = fc.array(fc.constantFrom("<script>", "</pre>", '"', "'", "&", "-->", "x"), { minLength: 1 });
  const plain = skeleton("x");
  fc.assert(
    fc.property(hostile, (parts) => skeleton(parts.join("")) === plain),
    { seed: 1, numRuns: 30 },
  );
});

test("tables keep repeated column names, and align numbers", () => {
  const table = {
    columns: ["n", "n", "text"],
    rows: [
      [1, 200, "a\nb"],
      [30, null, ["x"]],
    ],
  };
  expect(rowObjects(table)[0]).toEqual({ n: 1, n_2: 200, text: "a\nb" });
  expect(formatTable(table)).toBe(' n     n  text\n──  ────  ─────\n 1   200  a b\n30  null  ["x"]');
});

describe("storage", () => {
  const storage = [
    { name: "raw", path: "/mnt/lake/raw", aliases: ["abfss://raw@lake.dfs.core.windows.net/"] },
    { name: "inner", path: "/Volumes/c/s/inner", aliases: ["abfss://raw@lake.dfs.core.windows.net/inner"] },
  ];
  function find(target, path) {
    const dataDirectory = folderWith();
    const mount = prepareMounts(target, dataDirectory, { raw: "/data" }).find(({ pattern }) =>
      new RegExp(`^${pattern}`).test(path),
    );
    return path.replace(new RegExp(mount.pattern), mount.folder.replace(dataDirectory, "HOME"));
  }

  test.each([
    ["/mnt/lake/raw/a", "/data/a"],
    ["/mnt/lake/rawer", "HOME/dbfs/mnt/lake/rawer"],
    ["abfss://raw@lake.dfs.core.windows.net/a", "/data/a"],
    ["abfss://raw@lake.dfs.core.windows.net/inner/a", "HOME/storage/inner/a"],
    ["abfss://raw@other.dfs.core.windows.net/a", "HOME/cloud/raw@other.dfs.core.windows.net/a"],
  ])("in an environment, %s is %s", (path, local) => expect(find({ manifest: { storage } }, path)).toBe(local));

  test.each(["/Volumes/c/s/raw/a", "/mnt/raw/a", "/mnt/lake/raw/a", "abfss://raw@x.dfs.core.windows.net/a"])(
    "for a job file, --data raw binds %s",
    (path) => expect(find({}, path)).toBe("/data/a"),
  );

  test("a misspelt name is refused", () => {
    expect(() => checkBindings({ name: "dev", manifest: { storage } }, { row: "." })).toThrow('Did you mean "raw"?');
  });
});

test.each([
  [-400, "0.0 s"],
  [59_000, "59.0 s"],
  [252_000, "4 min 12 s"],
  [7_503_000, "2 h 5 min"],
])("%d ms read as %s", (milliseconds, text) => {
  expect(formatElapsed(milliseconds)).toBe(text);
});
