/** Real Terraform and the real Databricks provider, against a stand-in workspace. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { folderWith, runAsync, writeFiles } from "./cli";
import { offlineTerraform, providerBinary } from "./terraform";
import { withoutProviders } from "./without-providers";
import { startWorkspace, TOKEN } from "./workspace";

export const APPLICATION_ID = "00000000-0000-0000-0000-00000000000a";

export function providerEnvironment() {
  return {
    ...offlineTerraform({
      "registry.terraform.io/databricks/databricks/1.99.0": providerBinary("DATABRICKS_PROVIDER"),
    }),
    DATABRICKS_AUTH_TYPE: "pat",
    DATABRICKS_TOKEN: TOKEN,
    // The provider's own limit is 15 calls a second.
    DATABRICKS_RATE_LIMIT: "10000",
  };
}

/** The provider takes Azure's domain from the host's name, and so crashes on an `abfs` block with a loopback host. */
function mountByUri({ abfs, ...mount }: any) {
  return { ...mount, uri: `abfss://${abfs.container_name}@${abfs.storage_account_name}.dfs.core.windows.net` };
}

/** The stack with its Azure resources as `terraform_data`, local state, and `url` as its workspace. */
function databricksSide(stack: any, url: string) {
  const side = withoutProviders(stack, ["azurerm"]);
  const mounts = side.resource.databricks_mount ?? {};
  for (const key in mounts) mounts[key] = mountByUri(mounts[key]);
  const terraform = { ...side.terraform, backend: undefined };
  return { ...side, terraform, provider: { databricks: [{ host: url, auth_type: "pat" }] } };
}

/** A workspace and one state, to which one version of a stack after another is deployed. */
export async function startDeployment(variables: Record<string, string> = {}) {
  const workspace = await startWorkspace();
  const cwd = folderWith();
  const env: Record<string, string> = providerEnvironment();
  let isInitialised = false;

  // Terraform takes options only before a command's arguments.
  const terraform = (...words: string[]) => runAsync("terraform", words.toSpliced(1, 0, "-no-color"), { cwd, env });
  async function succeed(...words: string[]) {
    const result = await terraform(...words);
    if (result.status !== 0) throw new Error(`terraform ${words[0]} failed:\n${result.stderr}`);
    return result;
  }

  /** Every variable of the stack gets a value: the one given, or else one made from its name. */
  async function use(stack: any) {
    for (const name of Object.keys(stack.variable ?? {})) env[`TF_VAR_${name}`] = variables[name] ?? `value-of-${name}`;
    writeFiles(cwd, { "cdk.tf.json": JSON.stringify(databricksSide(stack, workspace.url)) });
    const { databricks_workspace_file: inWorkspace = {}, databricks_file: inVolumes = {} } = stack.resource;
    for (const { source } of [inWorkspace, inVolumes].flatMap((files) => Object.values<any>(files))) {
      // A stack that was made in memory has built no wheel, and copied no library.
      if (source && !existsSync(join(cwd, source))) writeFiles(cwd, { [source]: `The wheel ${source}` });
    }
    if (!isInitialised) await succeed("init");
    isInitialised = true;
  }

  /** Saves a plan. `changes` has its action on each resource that it touches. */
  async function plan() {
    await succeed("plan", "-out=plan");
    const { stdout: text, json } = await runAsync("terraform", ["show", "-json", "plan"], { cwd, env });
    const actions = json().resource_changes.map(({ address, change }: any) => [address, change.actions.join(" ")]);
    const changes: Record<string, string> = Object.fromEntries(actions.filter(([, action]: any) => action !== "no-op"));
    return { text, changes };
  }

  return {
    workspace,
    /** Where Terraform runs. */
    cwd,
    terraform,
    succeed,
    use,
    plan,
    applyPlan: () => runAsync("terraform", ["apply", "-no-color", "plan"], { cwd, env }),
    state: () => JSON.parse(readFileSync(join(cwd, "terraform.tfstate"), "utf8")),
    async deploy(stack: any) {
      await use(stack);
      await succeed("apply", "-auto-approve");
    },
  };
}
