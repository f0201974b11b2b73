/** Java, the Delta jars and our own classes. */
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { UserError } from "../../core/errors";
import { sha256 } from "../../core/sha256";
import { cached, cachePath, type Progress, runTool } from "./cache";
import { DELTA_VERSION, interpreter, sitePackages } from "./python";

interface Jar {
  readonly group: string;
  readonly artifact: string;
  readonly version: string;
  readonly checksum: string;
}

const jarsOf =
  (group: string, version: string) =>
  (artifact: string, checksum: string): Jar => ({ group, artifact, version, checksum });
const deltaJar = jarsOf("io.delta", DELTA_VERSION);
const unityJar = jarsOf("io.unitycatalog", "0.6.0");

/** Delta's other dependencies are in Spark already, or serve only a Unity Catalog server. */
const DELTA_JARS = [
  deltaJar("delta-spark_4.2_2.13", "2b1d2cd411bf0bbced64b96fe621f8ffce7bb6e394c8064ab783fc6edce449be"),
  deltaJar("delta-storage", "f585818d646cb3625b305270ec24f3e6f0b6ea63ed9bac1ae8f340f8faaeae8f"),
  deltaJar("delta-kernel-api", "19c93b5e6740bb3001d3deca0b8c3fa5470197c520ffa36ffa58df98e91ae459"),
  deltaJar("delta-kernel-defaults", "329995bbc9b2e5d74a9a7c9e968574c1e438bbb183aaf1b2c629a87ce8558fe2"),
  deltaJar("delta-kernel-unitycatalog", "4d92b9248f8a5f9b3043fea2bb7666f0db26f5491e279c30868280be35450368"),
  unityJar("unitycatalog-client", "48257499a86b801a3e2372cec55ac226ca1c1c7eabe5c118e7302f29a1fdbc19"),
  unityJar("unitycatalog-hadoop", "c47b63c961c87102b9e1d63809a0915ba4c86b7652f57c8d39ca3a05b441a150"),
];
const JAVA_SOURCES = join(__dirname, "..", "java");
const MAVEN_CENTRAL = "https://repo.maven.apache.org/maven2";

const jarName = ({ artifact, version }: Jar): string => `${artifact}-${version}.jar`;
const jarsIn = (folder: string): string[] =>
  readdirSync(folder).flatMap((name) => (name.endsWith(".jar") ? join(folder, name) : []));
const sparkJars = (environment: string): string[] => jarsIn(join(sitePackages(environment), "pyspark", "jars"));

/** The Java that Spark's launcher will use. */
export function findJava(): string {
  const { JAVA_HOME } = process.env;
  const java = JAVA_HOME ? join(JAVA_HOME, "bin", "java") : "java";
  const { status, stdout, stderr } = spawnSync(java, ["-version"], { encoding: "utf8" });
  if (status) {
    const output = `${stderr} ${stdout}`.trim().replace(/\s+/g, " ");
    throw new UserError(`Local runs need Java 17 or 21, and \`${java} -version\` fails. Fix or replace it: ${output}`);
  }
  const version = Number(/version "(\d+)/.exec(stderr ?? "")?.[1]);
  if (version >= 17 && version <= 22) return java;
  const found = version ? `Java ${version === 1 ? 8 : version}` : "no Java";
  throw new UserError(
    `Local runs need Java 17 or 21, and ${JAVA_HOME ? `JAVA_HOME (${JAVA_HOME})` : "PATH"} has ${found}. ` +
      "Install one, such as openjdk-17-jre-headless or Temurin 21.",
  );
}

/** The mirror that Maven would use for Central, by the text of a settings.xml. */
export function centralMirror(settings: string): string | undefined {
  const field = (mirror: string, name: string): string => mirror.split(new RegExp(`</?${name}>`))[1]?.trim() ?? "";
  const mirrors = settings.replace(/<!--.*?-->/gs, "").match(/<mirror>.*?<\/mirror>/gs) ?? [];
  const serving = (names: readonly string[]) =>
    mirrors.find((mirror) => {
      const served = field(mirror, "mirrorOf").split(/\s*,\s*/);
      return !served.includes("!central") && names.some((name) => served.includes(name));
    });
  const mirror = serving(["central"]) ?? serving(["*", "external:*"]);
  return mirror && field(mirror, "url").replace(/\$\{env\.(\w+)\}/g, (_, name) => process.env[name] ?? "");
}

/** Maven knows all of the user's settings, logins and proxies included. Without it, Spark's Ivy is given the mirror. */
async function download(jar: Jar, draft: string, java: string, environment: string): Promise<void> {
  const { group, artifact, version } = jar;
  const purpose = `download ${jarName(jar)}`;
  const settings = join(homedir(), ".m2", "settings.xml");
  if (spawnSync("mvn", ["--version"]).status === 0) {
    const words = [`-Dartifact=${group}:${artifact}:${version}`, `-DoutputDirectory=${draft}`];
    if (existsSync(settings)) words.push("--settings", settings);
    return runTool(purpose, "mvn", ["--batch-mode", "--quiet", "dependency:copy", ...words], { cwd: draft });
  }
  const root = (existsSync(settings) && centralMirror(readFileSync(settings, "utf8"))) || MAVEN_CENTRAL;
  const resolver = `<ibiblio name="mirror" m2compatible="true" usepoms="false" root="${root}"/>`;
  const ivySettings = `<ivysettings><settings defaultResolver="mirror"/><resolvers>${resolver}</resolvers></ivysettings>`;
  writeFileSync(join(draft, "ivy.xml"), ivySettings);
  const ivy = sparkJars(environment).find((file) => /ivy-[^/]*$/.test(file)) ?? "";
  const words = ["-settings", "ivy.xml", "-cache", "ivy", "-warn", "-retrieve", "[artifact]-[revision].[ext]"];
  await runTool(purpose, java, ["-jar", ivy, ...words, "-dependency", group, artifact, version], {
    cwd: draft,
  });
}

export async function deltaJars(java: string, environment: string, progress: Progress): Promise<string[]> {
  const folder = await cached(cachePath("delta", DELTA_JARS), async (draft) => {
    progress(`Getting the jars of Delta Lake ${DELTA_VERSION}.`);
    for (const jar of DELTA_JARS) {
      const copy = join(draft, jarName(jar));
      const installed = join(
        homedir(),
        ".m2",
        "repository",
        ...jar.group.split("."),
        jar.artifact,
        jar.version,
        jarName(jar),
      );
      const hasRightChecksum = (file: string): boolean =>
        existsSync(file) && sha256(readFileSync(file)) === jar.checksum;
      if (hasRightChecksum(installed)) copyFileSync(installed, copy);
      else await download(jar, draft, java, environment);
      if (!hasRightChecksum(copy)) throw new UserError(`The download of ${jarName(jar)} has the wrong checksum.`, 1);
    }
  });
  return jarsIn(folder);
}

/** Compiles with the Janino that Spark carries, so a Java runtime is enough. */
export async function brickyardJar(java: string, environment: string, delta: readonly string[]): Promise<string> {
  const sources = readdirSync(JAVA_SOURCES).map((name) => join(JAVA_SOURCES, name));
  const inputs = [DELTA_JARS, sources.map((file) => readFileSync(file, "utf8"))];
  const folder = await cached(cachePath("classes", inputs), async (draft) => {
    const jars = [...sparkJars(environment), ...delta];
    const purpose = "compile the classes that connect Spark to local storage";
    // Java 8 is the first target in which a class may call an interface's static methods.
    const target = "-Dorg.codehaus.janino.UnitCompiler.defaultTargetVersion=8";
    const janino = [target, "-cp", jars.join(delimiter), "org.codehaus.commons.compiler.samples.CompilerDemo"];
    await runTool(purpose, java, [...janino, "-d", draft, "-classpath", jars.join(delimiter), ...sources]);
    const zip = ["-m", "zipfile", "-c", "brickyard.jar", "brickyard"];
    await runTool(purpose, interpreter(environment), zip, { cwd: draft });
  });
  return join(folder, "brickyard.jar");
}
