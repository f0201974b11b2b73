/** The parts of Python and its standard library through which names, paths and functions travel. */
import type { Machine } from "../machine/machine";
import { type Arguments, given, lineOfDescent, nativeFunction, type PyObject, positional } from "../machine/objects";
import {
  asText,
  contentOf,
  fromJson,
  fromTruth,
  itemsOf,
  mappingOf,
  newCollection,
  newDict,
  newList,
  newText,
  snapshot,
  truthOf,
  withoutRepeats,
} from "../machine/values";
import { folderRoot } from "../model/import-root";
import { constant, HOLE, isWhole, NONE, patternOf, textOf, UNKNOWN, type Value } from "../model/value";
import { EMPTY_MAPPING, updated } from "./collections";
import { numberOf } from "./operators";

/** Gives the result of a call, or nothing if that is just the library's own object. */
export type Model = (call: Arguments, machine: Machine) => PyObject | undefined;

/** The root of the reference that stands for a caught exception. */
export const CAUGHT = "<exception>";
const LONGEST_RANGE = 32;
const ANCESTORS = [".", "..", "../..", "../../.."];

function toJson(value: Value): string {
  if (value.kind === "constant") return JSON.stringify(value.value);
  if (value.kind === "list") return `[${value.items.map(toJson).join(", ")}]`;
  if (value.kind !== "dict") return JSON.stringify(patternOf(value));
  const entries = [...value.entries].map(([key, each]) => `${JSON.stringify(key)}: ${toJson(each)}`);
  return `{${[...entries, ...(value.open ? [HOLE] : [])].join(", ")}}`;
}

function parseJson({ args }: Arguments): PyObject {
  try {
    return fromJson(JSON.parse(patternOf(args[0])));
  } catch {
    return UNKNOWN;
  }
}

const first: Model = ({ args }) => args[0];
const copy: Model = ({ args }) => (args[0] ? newCollection(itemsOf(args[0])) : newList([]));
const identity: Model = () => nativeFunction(({ args }) => args[0] ?? UNKNOWN);

/** The items stay, and their positions are lost. */
const reordered: Model = ({ args }) => {
  const { items, extent } = itemsOf(args[0]);
  return newList(items, extent === "open" ? "open" : "subset");
};

const toSet: Model = ({ args }) => {
  const { items, extent } = itemsOf(args[0] ?? newList([]));
  return newList(withoutRepeats(items), extent === "open" ? "open" : "subset");
};

export const mapOver: Model = ({ args: [callee, iterable, ...more] }, machine) => {
  const { items, extent } = itemsOf(iterable);
  if (!callee || extent === "open" || more.length > 0 || machine.isExhausted) return undefined;
  return newList(
    items.map((item) => machine.perhaps(() => machine.call(callee, positional(item)))),
    extent,
  );
};

/** Where the start of a folder is computed, it is nearly always the code's own folder or one above it. */
function extendPath(machine: Machine, folder: PyObject | undefined): undefined {
  const text = patternOf(folder);
  const end = text.slice(text.lastIndexOf(HOLE) + 1).replace(/^\/+/, "");
  const folders = isWhole(text) ? [text] : ANCESTORS.flatMap((above) => [`${above}/${end}`, `${above}/src`]);
  machine.path.push(...folders.map((each) => folderRoot(machine.launch.sources, each || ".", machine.root.path)));
}

const absolute: Model = ({ args }) => newText(patternOf(args[0]).replace(/^(?![/\uFFFC])/, `${HOLE}/`));

const leave: Model = ({ args: [status] }, machine) => {
  if (status === undefined || truthOf(status) !== true) machine.exit();
  return NONE;
};

const bindsAnyName: Model = (_, machine) => void machine.emit({ kind: "opaque", hides: "names" });

const rebindsAnyName: Model = (call, machine) => {
  machine.forget(machine.frame.scope.module);
  return bindsAnyName(call, machine);
};

export const STANDARD_MODELS: Readonly<Record<string, Model>> = {
  print: () => NONE,
  str({ args: [value] }) {
    if (value?.kind === "reference" && value.root === CAUGHT) return value;
    return newText(value && mappingOf(value) ? toJson(snapshot(value)) + HOLE : asText(value));
  },
  int: ({ args }) => (/^\d{1,15}$/.test(asText(args[0])) && !args[1] ? constant(Number(asText(args[0]))) : UNKNOWN),
  bool: ({ args }) => fromTruth(args[0] && truthOf(args[0])),
  len: ({ args }) => (itemsOf(args[0]).extent === "exact" ? constant(itemsOf(args[0]).items.length) : UNKNOWN),
  list: copy,
  tuple: copy,
  set: toSet,
  frozenset: toSet,
  sorted: reordered,
  reversed: reordered,
  map: mapOver,
  dict: (call) => newCollection(updated(EMPTY_MAPPING, call)),
  range({ args }) {
    const [from, to] = (args.length === 1 ? [constant(0), ...args] : args).map(numberOf);
    if (from === undefined || to === undefined || args.length > 2 || to - from > LONGEST_RANGE) return UNKNOWN;
    return newList(Array.from({ length: to - from }, (_, index) => constant(from + index)));
  },
  enumerate(call) {
    const { items, extent } = itemsOf(call.args[0]);
    const start = extent === "exact" ? numberOf(given(call, 1, "start") ?? constant(0)) : undefined;
    const numbered = items.map((item, index) => [start === undefined ? UNKNOWN : constant(start + index), item]);
    return newList(
      numbered.map((pair) => newList(pair)),
      extent,
    );
  },
  zip({ args, spread }) {
    const lists = args.map(itemsOf);
    if (spread || lists.length === 0 || lists.some(({ extent }) => extent !== "exact")) return UNKNOWN;
    const length = Math.min(...lists.map(({ items }) => items.length));
    return newList(Array.from({ length }, (_, index) => newList(lists.map(({ items }) => items[index] ?? UNKNOWN))));
  },
  getattr({ args: [owner, name, fallback] }, machine) {
    const known = textOf(name);
    const stores =
      owner?.kind === "module"
        ? [owner.variables]
        : owner?.kind === "instance" && owner.of
          ? lineOfDescent(owner.of).map(({ attributes }) => attributes)
          : [];
    for (const store of known ? [] : stores) for (const member of store.values()) machine.mention(member);
    return owner && known && !(fallback && owner.kind === "reference") ? machine.member(owner, known) : undefined;
  },
  setattr({ args: [owner, name, value] }, machine) {
    const known = textOf(name);
    if (owner?.kind === "instance" && known && value) machine.heap.set(owner.attributes, known, value);
    else if (owner?.kind === "reference" && /^(builtins|__main__|sys\.modules)/.test(owner.path))
      machine.emit({ kind: "opaque", hides: "names" });
    else if (owner) machine.forget(owner);
    return NONE;
  },
  vars(call, machine) {
    const [owner] = call.args;
    if (owner === undefined) return bindsAnyName(call, machine);
    return owner.kind === "instance" ? newDict(owner.attributes, true) : UNKNOWN;
  },
  exec: rebindsAnyName,
  globals: bindsAnyName,
  locals: bindsAnyName,
  "globals().update": rebindsAnyName,
  exit: leave,
  quit: leave,
  "sys.exit": leave,
  "sys.path.append": ({ args }, machine) => extendPath(machine, args[0]),
  "sys.path.insert": ({ args }, machine) => extendPath(machine, args[1]),
  "sys.path.extend": (_, machine) => extendPath(machine, undefined),
  "site.addsitedir": ({ args }, machine) => extendPath(machine, args[0]),
  "os.path.abspath": absolute,
  "os.path.realpath": absolute,
  "os.path.join": ({ args, spread }) =>
    newText(
      [...args.map(patternOf), ...(spread ? [HOLE] : [])].reduce(
        (path, part) => (part.startsWith("/") || path === "" ? part : `${path.replace(/\/$/, "")}/${part}`),
        "",
      ),
    ),
  "json.loads": parseJson,
  "json.dumps": ({ args }) => newText(toJson(snapshot(args[0] ?? UNKNOWN))),
  "textwrap.dedent": first,
  "typing.cast": ({ args }) => args[1],
  "copy.copy": ({ args }) => newCopy(args[0]),
  "functools.wraps": identity,
  "functools.partial": ({ args: [callee = UNKNOWN, ...early], keywords, spread }, machine) =>
    callee.kind === "reference" && callee.root !== "dbutils"
      ? undefined
      : {
          kind: "native",
          call: (late) =>
            machine.call(callee, {
              args: spread ? early : [...early, ...late.args],
              keywords: new Map([...keywords, ...late.keywords]),
              spread: spread || late.spread,
            }),
          escape: () => void machine.perhaps(() => machine.call(callee, { args: early, keywords, spread: true })),
        },
  "dataclasses.field"({ keywords }, machine) {
    const factory = keywords.get("default_factory");
    return keywords.get("default") ?? (factory ? machine.call(factory, positional()) : UNKNOWN);
  },
  "importlib.import_module"({ args }, machine) {
    const name = textOf(args[0]);
    if (name && !name.startsWith(".")) return machine.importModule(name);
    return void machine.emit({ kind: "opaque", hides: "dbutils" });
  },
  "get_ipython().run_line_magic"({ args }, machine) {
    runMagic(machine, patternOf(args[0]), patternOf(args[1]));
    return UNKNOWN;
  },
};

function newCopy(object: PyObject | undefined): PyObject {
  const content = contentOf(object);
  return content ? newCollection(content) : UNKNOWN;
}

/** Magics that run no Python of their own. */
const PLAIN_MAGICS = /^(pip|uv|conda|sh|fs|ls|restart_python|(re)?load_ext|autoreload|matplotlib|config|env|cd)$/;

export function runMagic(machine: Machine, name: string, text: string): void {
  if (name === "run") machine.emit({ kind: "stray-include" });
  else machine.emit({ kind: "magic", name, text });
  for (const [, widget] of text.matchAll(/\$\{?(\w+)/g)) machine.emit({ kind: "read-widget", name: widget }, "guarded");
  if (PLAIN_MAGICS.test(name)) return;
  machine.emit({ kind: "opaque", hides: "names" });
  if (/dbutils|getArgument/.test(text)) machine.emit({ kind: "opaque", hides: "dbutils" });
}
