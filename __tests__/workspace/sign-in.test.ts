import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Job } from "cdktf-brickyard";
import { Connection } from "../../workspace/connection";
import { workspaceHost } from "../../workspace/host";
import { SignIn } from "../../workspace/sign-in";
import { notebook } from "../support/app";
import { folderWith } from "../support/cli";
import { startWorkspace, TOKEN, type Workspace } from "../support/workspace";
import { CLIENT } from "../support/workspace/tokens";
import { apiOf, deployedApp, NO_PROFILES } from "./support";

const profiles = (text: string | Buffer) => ({ DATABRICKS_CONFIG_FILE: join(folderWith({ config: text }), "config") });
const connectionTo = (host: string) => new Connection(host, { signal: new AbortController().signal, onRetry() {} });

/** Choosing makes no call, so these hosts are never reached. */
describe("the credentials that are chosen", () => {
  const HOST = "https://adb-1.1.azuredatabricks.net";
  const FILE = profiles(`
[DEFAULT]
host = https://adb-2.2.azuredatabricks.net
token = of-another
[mine]
host = ADB-1.1.azuredatabricks.net/?o=1
token = mine`);
  const TWO = `[a]\nhost=${HOST}\ntoken=a\n[b]\nhost=${HOST}\nauth_type=databricks-cli\n`;
  const chosen = (env: object, profile?: string, host = HOST) =>
    new SignIn(connectionTo(host), { env: { ...NO_PROFILES, ...env }, profile }).description;

  test.each([
    [{}, "the Azure CLI"],
    [{ DATABRICKS_TOKEN: "" }, "the Azure CLI"],
    [{ ...FILE, DATABRICKS_TOKEN: "t" }, "a token from DATABRICKS_TOKEN"],
    [{ DATABRICKS_TOKEN: "t", DATABRICKS_HOST: `${HOST}/` }, "a token from DATABRICKS_TOKEN"],
    [{ DATABRICKS_TOKEN: "t", DATABRICKS_HOST: `${HOST}.example` }, "the Azure CLI"],
    [{ DATABRICKS_TOKEN: "t", DATABRICKS_AUTH_TYPE: "azure-cli" }, "the Azure CLI"],
    [FILE, 'a token from the profile "mine"'],
    [{ ...FILE, DATABRICKS_TOKEN: "t", DATABRICKS_CONFIG_PROFILE: "mine" }, 'a token from the profile "mine"'],
    [profiles(`${TWO}[__settings__]\ndefault_profile=b`), 'the Databricks CLI from the profile "b"'],
  ])("case %#", (env, description) => {
    expect(chosen(env)).toBe(description);
  });

  test.each([
    [FILE, "DEFAULT", `The profile "DEFAULT" is for https://adb-2.2.azuredatabricks.net, and the job is in ${HOST}.`],
    [FILE, "mien", 'has no profile "mien". Did you mean "mine"?'],
    [{}, "mine", /There is no .*none\. To make it, run "databricks auth login --profile mine"\./],
    [{ DATABRICKS_CONFIG_FILE: folderWith() }, undefined, "is a folder. Set DATABRICKS_CONFIG_FILE"],
    [profiles(TWO), undefined, "several profiles"],
    [
      profiles("[a]\nsecret-on-its-own"),
      undefined,
      /config:2: Write this line as "\[profile\]" or as "key = value"\.$/,
    ],
    [{ DATABRICKS_CLIENT_ID: "id" }, undefined, "set DATABRICKS_CLIENT_SECRET."],
    [{ DATABRICKS_AUTH_TYPE: "azure-msi" }, undefined, "one of: pat, oauth-m2m, databricks-cli, azure-cli."],
  ])("refusal %#", (env, profile, message) => {
    expect(() => chosen(env, profile)).toThrow(message);
  });

  test("come with a warning if the variables are passed over", () => {
    const warningWith = (env: object) => new SignIn(connectionTo(HOST), { env: { ...FILE, ...env } }).warning;
    const elsewhere = { DATABRICKS_HOST: "https://adb-2.2.azuredatabricks.net" };
    expect(warningWith({ ...elsewhere, DATABRICKS_TOKEN: "t" })).toMatch(
      new RegExp(`^Signing in with a token from the profile "mine". DATABRICKS_HOST names another .* to ${HOST}.$`),
    );
    expect(warningWith(elsewhere)).toBeUndefined();
  });

  test("are never those of the Azure CLI for a host outside Azure", () => {
    expect(() => chosen({}, undefined, "https://azuredatabricks.net.example")).toThrow("There are no credentials");
  });

  test("never travel unencrypted", () => {
    expect(() => workspaceHost("http://adb-1.1.azuredatabricks.net")).toThrow("unencrypted");
    expect(() => workspaceHost("http://127.0.0.1.example")).toThrow("unencrypted");
  });
});

describe("at the workspace", () => {
  let workspace: Workspace;
  beforeEach(async () => {
    workspace = await startWorkspace();
  });
  const OAUTH = { DATABRICKS_CLIENT_ID: CLIENT.id, DATABRICKS_CLIENT_SECRET: CLIENT.secret };
  const apiWith = (env: object) => apiOf(workspace, { env: { ...NO_PROFILES, ...env } });
  const grants = () => workspace.requests.filter(({ call }) => call.includes("oidc")).length;

  test.each([
    ["with comments and quotes", (text: string) => `; mine\n${text.replace(/secret = (.*)/, 'secret: "$1" # new')}`],
    ["with keys in capitals", (text: string) => text.replace(/^\w+/gm, (key) => key.toUpperCase())],
    ["by Windows", (text: string) => `\uFEFF${text.replaceAll("\n", " \r\n")}`],
    ["by PowerShell", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ])("a profile can be saved %s", async (_, save) => {
    const text = `[ci]\nhost = ${workspace.url}\nclient_id = ${CLIENT.id}\nclient_secret = ${CLIENT.secret}\n`;
    await apiWith(profiles(save(text))).latestRunId("1");
    expect(workspace.requests.at(-1)?.authorization).toMatch(/^Bearer oauth-token/);
  });

  test("an OAuth token is shared, and renewed when it is turned down or about to expire", async () => {
    const api = apiWith(OAUTH);
    await Promise.all([api.latestRunId("1"), api.latestRunId("2")]);
    expect(grants()).toBe(1);
    workspace.tokens.valid.clear();
    workspace.tokens.lifetimeSeconds = 5;
    await api.latestRunId("1");
    expect(grants()).toBe(2);
    await api.latestRunId("1");
    expect(grants()).toBe(3);
  });

  test("a wrong secret is named, and not shown", async () => {
    await expect(apiWith({ ...OAUTH, DATABRICKS_CLIENT_SECRET: "wrong-secret" }).latestRunId("1")).rejects.toThrow(
      /401: Client authentication failed\.\n.* from DATABRICKS_CLIENT_ID and DATABRICKS_CLIENT_SECRET\.$/,
    );
  });

  test("a token of another workspace is not sent, nor one that is badly pasted", async () => {
    expect(() => apiWith({ DATABRICKS_TOKEN: TOKEN, DATABRICKS_HOST: "https://other.example" })).toThrow(
      "names another workspace",
    );
    await expect(apiWith({ DATABRICKS_TOKEN: "two\nlines" }).latestRunId("1")).rejects.toThrow(
      /gave no usable token\.$/,
    );
    expect(workspace.requests).toEqual([]);
  });
});

describe("a command-line tool", () => {
  /** PATH holds only the fake and `cp`, so a real tool can never be reached. */
  async function runWith(type: string, tool: string, script: string) {
    const app = await deployedApp((env) => void new Job(env, "job").notebook("load", "load"), {
      "notebooks/load.py": notebook(),
    });
    const bin = folderWith({
      [tool]: `#!/bin/sh\necho "$@" >> "$0.calls"\n${script}`,
      cp: '#!/bin/sh\nexec /bin/cp "$@"',
    });
    for (const name of [tool, "cp"]) chmodSync(join(bin, name), 0o755);
    const result = await app.start(["job"], { env: { PATH: bin, DATABRICKS_TOKEN: "", DATABRICKS_AUTH_TYPE: type } })
      .ended;
    const calls = join(bin, `${tool}.calls`);
    return { ...result, url: app.workspace.url, calls: existsSync(calls) && readFileSync(calls, "utf8") };
  }

  test("az is asked once for a Databricks token", async () => {
    expect(
      await runWith("azure-cli", "az", `echo '{"accessToken": "${TOKEN}", "expires_on": 4102444800}'`),
    ).toMatchObject({
      status: 0,
      calls: "account get-access-token --resource 2ff814a6-3304-4ab8-85cb-cd0e6f879c1d --output json\n",
    });
  });

  test("databricks is asked for this host's token", async () => {
    const { status, calls, url } = await runWith("databricks-cli", "databricks", `echo '{"access_token": "${TOKEN}"}'`);
    expect([status, calls]).toEqual([0, `auth token --host ${url}\n`]);
  });

  test.each([
    [
      "az",
      `echo ${TOKEN}; echo "ERROR: No login." >&2; exit 1`,
      /"az" gave no token:\nERROR: No login\.\nRun "az login"/,
    ],
    ["az", `echo "${TOKEN}"`, /the Azure CLI gave no usable token/],
    ["other", "", /"az" is not on PATH\./],
  ])("that fails is explained: %#", async (tool, script, message) => {
    const { status, stderr } = await runWith("azure-cli", tool, script);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toContain(TOKEN);
  });

  test("az is not asked for a host outside Azure", async () => {
    const env = { ...NO_PROFILES, DATABRICKS_AUTH_TYPE: "azure-cli" };
    const signIn = new SignIn(connectionTo("https://other.example"), { env });
    await expect(signIn.authorized((token) => token())).rejects.toThrow("is not an Azure Databricks address");
  });
});
