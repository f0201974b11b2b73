/** What the user has to read after an import: it is printed, and kept in the app as MIGRATION.md. */
import { printable } from "../../../core/draw/terminal";
import type { Remarks } from "./remarks";
import type { BundleTarget } from "./targets";
import type { Adoptable } from "./workload";

function section(title: string, items: Iterable<string>): string[] {
  const lines = [...items].map((item) => `- ${printable(item)}`);
  return lines.length > 0 ? [`## ${title}\n\n${lines.join("\n")}`] : [];
}

function adoption(name: string, targets: readonly BundleTarget[], adoptable: readonly Adoptable[]): string {
  const only = ({ targets: own }: Adoptable): string =>
    own.length < targets.length ? `  # only in ${own.map(({ name }) => name).join(", ")}` : "";
  const each = (command: (resource: Adoptable) => string): string[] =>
    adoptable.map((resource) => `       ${printable(command(resource) + only(resource))}`);
  return [
    "## Adopt the live resources",
    "",
    "Without these steps, the first deployment makes a second copy of each. Take one target at a time, as TARGET.",
    "",
    "1. Stop deploying the bundle. In its folder, list the ids:",
    "",
    "       databricks bundle summary --target TARGET --output json",
    "",
    ...(adoptable.some(({ address }) => address.startsWith("databricks_dashboard."))
      ? [
          `   Move each dashboard to the workspace folder /${name}-TARGET, since Terraform would replace it to move it.`,
          "",
        ]
      : []),
    "2. In the app, put each resource into Terraform's state. This changes nothing in the workspace.",
    "",
    "       npx cdktf synth",
    "       terraform -chdir=cdktf.out/stacks/TARGET init",
    ...each(({ address }) => `terraform -chdir=cdktf.out/stacks/TARGET import ${address} ID`),
    "",
    "3. Read the plan, which must update those and replace none of them. Then deploy.",
    "",
    "       npx cdktf diff TARGET",
    "       npx cdktf deploy TARGET",
    "",
    "4. In the bundle's folder, release each, so that `databricks bundle destroy` cannot delete it:",
    "",
    ...each(({ key }) => `databricks bundle deployment unbind ${key} --target TARGET`),
  ].join("\n");
}

export function guide(
  name: string,
  targets: readonly BundleTarget[],
  adoptable: readonly Adoptable[],
  remarks: Remarks,
): string {
  return [
    ...section("Not imported", remarks.failures),
    ...section("Errors in the bundle's definition, which are not suppressed", remarks.errors),
    ...section("Errors in the code to mend, which brickyard.yml suppresses until then", remarks.suppressedErrors),
    ...section("Left behind", remarks.leftBehind),
    ...section("Notes", remarks.notes),
    adoption(name, targets, adoptable),
  ].join("\n\n");
}
