/** One generated workload, with its settings and the constants that its jobs share. */
import { call } from "./code";
import { camelCase, Namespace, RESERVED_IDENTIFIERS } from "./names";

/** What a setting must be: text, a number, a flag, or one of these texts. */
export type SettingType = "string" | "number" | "boolean" | readonly string[];

export interface Setting {
  readonly name: string;
  readonly type: SettingType;
  readonly description?: string;
  /** Its default, as code. */
  readonly fallback?: string;
  /** Whether that code needs the environment or other settings, and so cannot stand in the schema. */
  readonly isDerived?: boolean;
}

/** Stands for a constant until it is known whether it is used twice. Quoted text never holds a raw NUL. */
const MARK = /(\b\w+: )?\0(\d+)\0/g;

export class Module {
  readonly settings = new Map<string, Setting>();
  private readonly identifiers: Namespace;
  private readonly used = new Set<string>();
  private readonly constants = new Map<
    string,
    { index: number; preferredName: string; kind: string; always: boolean }
  >();

  constructor(readonly name: string) {
    this.identifiers = new Namespace([...RESERVED_IDENTIFIERS, name]);
  }

  /** An export of the library, such as `Schedule.daily`. */
  use(path: string): string {
    this.used.add(path.replace(/\..*/, ""));
    return path;
  }

  call(path: string, ...args: readonly (string | undefined)[]): string {
    return call(this.use(path), ...args);
  }

  identifier(preferredName: string, kind: string): string {
    return this.identifiers.claim(camelCase(preferredName, kind), camelCase(`${preferredName} ${kind}`, kind));
  }

  /** The code itself if it is used once, and otherwise a constant. It may use settings, but no job or task. */
  shared(code: string, preferredName: string, kind: string, { always = false } = {}): string {
    const constant = this.constants.get(code) ?? { index: this.constants.size, preferredName, kind, always };
    this.constants.set(code, constant);
    return `\0${constant.index}\0`;
  }

  imports(): string[] {
    return [...this.used];
  }

  /** The statements of `prelude` come before the constants, and so cannot use them. */
  render(jobs: readonly string[], prelude: readonly string[] = []): string {
    const body = [...prelude, this.withConstants(jobs.join("\n\n"))].join("\n\n");
    const settings = [...this.settings.values()];
    const schemas = settings
      .map((setting) => `${documented(setting)}${setting.name}: ${this.schema(setting)},\n`)
      .join("");
    const names = settings.map(({ name, fallback, isDerived }) => (isDerived ? `${name} = ${fallback}` : name));
    const parameters = settings.length > 0 ? `env, { ${names.join(", ")} }` : "env";
    return `export const ${this.name} = ${this.use("workload")}({
        ${schemas && `settings: {\n${schemas}},\n\n`}build(${parameters}) {
          ${body}
        },
      });`;
  }

  private schema({ type, fallback, isDerived }: Setting): string {
    const schema = typeof type === "string" ? this.call(`v.${type}`) : this.call("v.picklist", JSON.stringify(type));
    return fallback === undefined ? schema : this.call("v.optional", schema, isDerived ? undefined : fallback);
  }

  withConstants(body: string): string {
    const uses = new Map<number, number>();
    for (const [, , index] of body.matchAll(MARK)) uses.set(Number(index), (uses.get(Number(index)) ?? 0) + 1);
    const declarations: string[] = [];
    const codes = [...this.constants].map(([code, { index, preferredName, kind, always }]) => {
      if ((uses.get(index) ?? 0) < (always ? 1 : 2)) return code;
      const name = this.identifier(preferredName, kind);
      declarations.push(`const ${name} = ${code};\n`);
      return name;
    });
    const filled = body.replace(MARK, (_, label = "", index) => {
      const code = codes[Number(index)] ?? "";
      return label === `${code}: ` ? code : label + code;
    });
    return `${declarations.join("")}\n${filled}`;
  }
}

function documented({ description = "" }: Setting): string {
  const text = description.replace(/\s+/g, " ").replaceAll("*/", "* /").trim();
  // Prettier does not wrap comments.
  const lines = text.match(/\S.{0,107}(?= |$)|\S+/g) ?? [];
  if (lines.length < 2) return text && `/** ${text} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}\n`).join("")} */\n`;
}
