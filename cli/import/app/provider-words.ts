import { isPlainObject } from "../../../core/json";
import { camelCase } from "../typescript/names";

/** The keys inside these are the user's own. */
const MAPS = ["tags", "spark_conf", "spark_env_vars", "custom_tags"];

/** An API's fields as the provider's bindings spell them, for `overrides`. */
export function inProviderWords(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inProviderWords);
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([name, field]) => [
    camelCase(name, "field"),
    MAPS.includes(name) ? field : inProviderWords(field),
  ]);
  return Object.fromEntries(entries);
}
