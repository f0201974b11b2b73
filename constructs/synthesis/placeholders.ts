/** Stops a deployment that needs a setting which is still a placeholder, or a file which is yet to be built. */
import type { TerraformResource } from "cdktf";
import type { PlaceholderEntry } from "../../core/manifest";
import type { StackContext } from "../stack/context";
import { hooksIn, onSynthesis } from "../stack/hooks";
import { resourcesIn } from "../terraform/resources";
import { TerraformData } from "../terraform/terraform-data";
import { expression } from "../terraform/text";
import { keysInUse } from "./overlay-keys";

const GLOBALLY_NAMED = ["azurerm_storage_account", "azurerm_data_factory"];

/** Why the environment cannot be deployed with the example, or nothing if it can. */
function whyNeeded(context: StackContext, [section, key = ""]: readonly string[]): string | undefined {
  const { stage, name, state } = context.settings;
  const isDevelopment = stage === "development";
  switch (section) {
    case "name": {
      const resources = resourcesIn(context.stack) as (TerraformResource & { nameInput?: string })[];
      const isUsed = resources.some(
        (resource) => GLOBALLY_NAMED.includes(resource.terraformResourceType) && resource.nameInput?.includes(name),
      );
      return isUsed ? "Names that must be unique in all of Azure are made from it." : undefined;
    }
    case "state":
      return isDevelopment || state.backend === "local"
        ? undefined
        : "Only a development stage falls back to local state.";
    case "alerts":
      return isDevelopment || !keysInUse(context, ["alerts"]).includes(key)
        ? undefined
        : "Its alerts would reach nobody.";
    default:
      return "The example would be deployed.";
  }
}

function neededPlaceholders(context: StackContext): PlaceholderEntry[] {
  return context.overlay.merge().placeholders.flatMap((path) => {
    const reason = whyNeeded(context, path);
    if (reason === undefined) return [];
    const setting = path.join(".");
    const location = context.overlay.locate(path);
    const place = location ? `${location.file}:${location.line}: ` : "";
    const message = `${place}${setting} is still a placeholder. ${reason} Replace placeholder(…) with your own value.`;
    return [{ setting, message }];
  });
}

/** An app cannot tell `cdktf deploy` from `cdktf synth`, so it is Terraform that refuses, while it plans. */
export function refusePlaceholders(context: StackContext): void {
  const placeholders = [
    ...neededPlaceholders(context),
    ...hooksIn(context.stack).flatMap(({ awaits }) => awaits ?? []),
  ];
  if (placeholders.length === 0) return;
  const postcondition = placeholders.map(({ message }) => ({
    condition: expression("length(self.input) == 0"),
    errorMessage: message,
  }));
  const input = placeholders.map(({ setting }) => setting);
  const config = { input, lifecycle: { postcondition } };
  const refusal = context.resources.declare(context.stack, TerraformData, "brickyard_placeholders", config);
  onSynthesis(refusal, { describe: () => ({ placeholders }) });
}
