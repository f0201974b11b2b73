import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as library from "cdktf-brickyard";
import * as testing from "cdktf-brickyard/testing";
import { settingsSchema } from "../constructs/settings/schema";
import { REPOSITORY } from "./support/cli";
import { PAGES } from "./support/docs";

const page = (name: string) => PAGES.get(`docs/${name}.md`)!;

test("the public exports are these, and each is documented", () => {
  const exported = [
    ..."Alert DataFactory Destination Environment ExistingCluster Expression Job JobCluster Library Pipeline".split(
      " ",
    ),
    ..."Principal Schedule Serverless Trigger UserError Warehouse baseSettings compare keyVaultSecret overlay".split(
      " ",
    ),
    ..."placeholder readOverlays run secret synthesize v variable workload".split(" "),
    ..."Dashboard InstancePool LibraryFile SqlWarehouse Wheel lookup".split(" "),
  ].sort();
  expect(Object.keys(library).sort()).toEqual(exported);
  expect(Object.keys(testing)).toEqual(["inspect"]);
  expect([...exported, "inspect"].filter((name) => !page("api").includes(`\`${name}\``))).toEqual([]);
});

test("every setting is documented", () => {
  const text = ["environments", "storage", "deploying", "warehouses"].map(page).join("");
  const keysOf = (schema: any): string[] => {
    const { entries = {}, value } = schema.wrapped ?? schema;
    return value
      ? keysOf(value)
      : Object.entries(entries).flatMap(([key, inner]) => (key === "overrides" ? [key] : [key, ...keysOf(inner)]));
  };
  expect(keysOf(settingsSchema).filter((key) => !new RegExp(`[\`.]${key}\\b`).test(text))).toEqual([]);
});

test("every link leads to a file and a heading that exist", () => {
  const anchorOf = (heading: string) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  const broken = [...PAGES].flatMap(([name, text]) =>
    [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(name), path) : name;
      const anchors = (PAGES.get(target)?.match(/^#+ .*/gm) ?? []).map(anchorOf);
      return existsSync(join(REPOSITORY, target)) && (!anchor || anchors.includes(anchor)) ? [] : `${name} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the README lists every page but those that the list of rules leads to", () => {
  const pages = [...PAGES.keys()].filter((name) => name !== "README.md" && !name.startsWith("docs/rules/"));
  expect(pages.filter((name) => !PAGES.get("README.md")!.includes(`(${name})`))).toEqual([]);
});

test("the architecture guide quotes a real rule, and names real paths", () => {
  const [rule] = /^const noTasks[\s\S]*?^};/m.exec(page("architecture"))!;
  expect(readFileSync(join(REPOSITORY, "core/checks/rules/tasks.ts"), "utf8")).toContain(rule);
  const paths = [...page("architecture").matchAll(/`(\w+\/[\w./-]*)`/g)].map(([, path]) => path!);
  expect(paths.filter((path) => !existsSync(join(REPOSITORY, path)))).toEqual([]);
});
