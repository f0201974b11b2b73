import { describeRule, forEach, notebook, runs, startsJob, task } from "../support";

const code = (...cells: string[]) => ({ code: notebook(...cells) });
const shared = { files: { "lib/shared.py": notebook("pass") } };
const activity = (path: string, parameters = {}) => ({
  manifest: { callers: [{ name: "adf", target: { notebook: path }, parameters }] },
});
const READ = 'dbutils.widgets.get("day")';

describeRule("missing-run-target", {
  error: {
    'Did you mean "./lib/shared"?': { ...code("%run ./shared"), ...shared },
    'dbutils.notebook.run names "./lib/other"': {
      ...code('for name in ["shared", "other"]:\n    dbutils.notebook.run(f"./lib/{name}", 0)'),
      ...shared,
    },
    "names no notebook": code("%run $path"),
  },
  warning: { 'Did you mean "./configuration"?': code("%run ../configuration") },
  passes: {
    "an uploaded notebook": { ...code("%run ./lib/shared"), ...shared },
    "a quoted path on the next line": { ...code('%run\n"./lib/shared" $a="1"'), ...shared },
    "the configuration": code("%run ./configuration"),
    "a notebook elsewhere": code("%run /Shared/tools"),
    "a computed path": code("dbutils.notebook.run(choose(), 0)"),
    "comments, strings and Markdown": code('# dbutils.notebook.run("x", 0)\ns = """\n%run ./x\n"""', "%md\n%run ./x"),
  },
});

describeRule("missing-header", {
  error: {
    '"# Databricks notebook source"': { code: "print(1)\n" },
    "not valid JSON: it is cut short": {
      tasks: [task("a", [], runs("cut"))],
      files: { "cut.ipynb": '{"nbformat": 4, "cells": [{"sou' },
    },
    "plain spaces": { code: "# Databricks\u00a0notebook source\n" },
    '"-- Databricks notebook source"': { ...code("%run ./views"), files: { "views.sql": "SELECT 1" } },
  },
  passes: {
    "the header": code("print(1)"),
    "a byte-order mark and CRLF": { code: "\uFEFF# Databricks notebook source\r\npass\r\n" },
    "an imported module": { ...code("import tools"), files: { "tools.py": "x = 1" } },
  },
});

describeRule("run-loop", {
  error: { "main.py → b.py → main.py": { ...code("%run ./b"), files: { "b.py": notebook("%run ./main") } } },
  warning: { "leads back to main.py": code('dbutils.notebook.run("main", 0)') },
  passes: {
    "an include in one direction": { ...code("%run ./b"), files: { "b.py": notebook("limit = 10") } },
    "a notebook included twice": {
      ...code("%run ./b", "%run ./c"),
      files: { "b.py": notebook("%run ./c"), "c.py": notebook("pass") },
    },
    "recursion with a condition": code('if more:\n    dbutils.notebook.run("main", 0)'),
    "modules that import each other": { ...code("import b"), files: { "b.py": "import c", "c.py": "import b" } },
  },
});

describeRule("run-shares-cell", {
  error: {
    "other text": code("%run ./configuration\nprint(1)"),
    "not at the start": code("x = 1\n%run ./configuration"),
  },
  warning: {
    "includes nothing": code("x = 1\n# MAGIC %run ./configuration"),
    "a comment": code("%run ./configuration # settings"),
  },
  passes: {
    "a cell of its own": code("%run ./configuration", "print(1)"),
    "a title and arguments": code('# DBTITLE 1,Set up\n# MAGIC %run ./configuration\n# MAGIC $a="x y" $b=2'),
  },
});

const inTry = (rest: string) => code(`try:\n    dbutils.notebook.exit("done")\n${rest}`);

describeRule("exit-swallowed", {
  warning: {
    "inside a try": inTry("except Exception as error:\n    print(error)"),
    handler: inTry("except:\n    pass"),
    "whose handler": inTry('except Exception:\n    dbutils.notebook.exit("stopped")\n    raise'),
    catches: inTry('except (OSError, Exception) as error:\n    raise RuntimeError("no") from error'),
  },
  passes: {
    "a narrow handler": inTry("except ValueError:\n    pass"),
    "a handler that raises again": inTry("except Exception:\n    log()\n    raise"),
    finally: inTry("finally:\n    close()"),
    "an exit in else": code("try:\n    work()\nexcept Exception:\n    pass\nelse:\n    dbutils.notebook.exit(1)"),
  },
});

const exits = (value: string) => code(`dbutils.notebook.exit(${value})`);

describeRule("exit-reports-failure", {
  warning: {
    "Load failed:": exits('f"Load failed: {error}"'),
    "str(error)": code("try:\n    load()\nexcept Exception as error:\n    dbutils.notebook.exit(str(error))"),
    '"FATAL"': code('result = {"state": "FATAL"}\ndbutils.notebook.exit(json.dumps(result))'),
    '"FAILED"': exits('"FAILED"'),
    '"Error:"': exits('f"Error: {error}"'),
    '"failure"': exits('json.dumps({"rows": 0, "status": "failure"})'),
    '"error"': exits(`'{"status": "error"}'`),
  },
  passes: {
    "an exception": code('raise RuntimeError(f"Load failed: {error}")'),
    "nothing to do": code(
      'try:\n    find()\nexcept Exception as error:\n    dbutils.notebook.exit(f"No drop yet: {error}")',
    ),
    "no failure": exits('"No checks failed"'),
    success: exits('"success"'),
    "a count of failures": exits('json.dumps({"failed": 0, "status": "ok"})'),
    "a count in words": exits('f"Failed rows: {count}"'),
  },
});

describeRule("widget-not-supplied", {
  error: {
    'the task passes "Day". Rename the parameter to "day"': { ...code(READ), passes: { Day: "1" } },
    'the job passes "dya"': { ...code(READ), parameters: [{ name: "dya", default: "" }] },
    "before declaring it": code(READ, 'dbutils.widgets.text("day", "")'),
    'Did you mean "days"?': code('dbutils.widgets.text("days", "")', READ),
    '"day", which': { ...code("%run ./b"), files: { "b.py": notebook(READ) } },
    "the call does not pass it": {
      ...code('dbutils.notebook.run("b", 0)'),
      passes: { day: "1" },
      files: { "b.py": notebook(READ) },
    },
    "adf does not pass it": { ...code(READ), passes: { day: "1" }, ...activity("/app/main") },
    '"region"': code("%sql\nSELECT raw:owner, id::string FROM t WHERE region = :region -- :not"),
    '"table"': {
      ...code("%run ./b", 'parameter("table")'),
      files: { "b.py": notebook("def parameter(name):\n    return dbutils.widgets.get(name)") },
    },
    '"alias"': code('widgets = dbutils.widgets\nNAME = "alias"\nwidgets.get(NAME)'),
    '"by_partial"': code('from functools import partial\nget = partial(dbutils.widgets.get)\nget("by_partial")'),
    '"in_main"': code('def main():\n    dbutils.widgets.get("in_main")\n\nif __name__ == "__main__":\n    main()'),
    'SQL file reads the parameter "day"': {
      files: { "q.sql": "SELECT :day" },
      tasks: [task("a", [], { sql_task: { file: { path: "/app/q.sql" } } })],
    },
  },
  warning: {
    '"day"': code(`if full:\n    ${READ}`),
    "no default": code("%run /Shared/widgets", READ),
  },
  passes: {
    "a default": code('dbutils.widgets.text("day", "")', READ),
    "a look at getAll first": code(`if "day" in dbutils.widgets.getAll():\n    ${READ}`),
    "a helper with a fallback": code(
      'def get(name, other):\n    try:\n        return dbutils.widgets.get(name)\n    except Exception:\n        return other\nget("day", 1)',
    ),
    "a helper that declares": code(
      'def get(name):\n    dbutils.widgets.text(name, "")\n    return dbutils.widgets.get(name)\nget("day")',
    ),
    "a declaration through functools.partial": code(
      'import functools\ndeclare = functools.partial(dbutils.widgets.text, defaultValue="")\ndeclare("day")',
      READ,
    ),
    "a SQL declaration": code('%sql\nCREATE WIDGET TEXT day DEFAULT ""', READ),
    "a job parameter": { ...code(READ), parameters: [{ name: "day", default: "" }] },
    "a parent job's parameter": {
      ...code(READ),
      otherJobs: { parent: { parameters: [{ name: "day", default: "" }], tasks: [task("a", [], startsJob("main"))] } },
    },
    "an argument of %run": { ...code('%run ./b $day="1"'), files: { "b.py": notebook(READ) } },
    "a fallback": code(
      `try:\n    day = ${READ}\nexcept Exception:\n    day = None`,
      'dbutils.widgets.getArgument("x", "1")',
    ),
    "comments and strings": code(`# ${READ}\nhelp = '${READ}'`, `%md\n${READ}`),
    "a shared function that is never called": {
      ...code("%run ./b"),
      files: { "b.py": notebook(`def day():\n    return ${READ}`) },
    },
    "declarations in a loop": code("for name, value in DEFAULTS.items():\n    dbutils.widgets.text(name, value)", READ),
    "computed arguments": { ...code('dbutils.notebook.run("b", 0, {**common})'), files: { "b.py": notebook(READ) } },
    "arguments added later": {
      ...code('given = {}\ngiven["day"] = "1"\ndbutils.notebook.run("b", 0, given)'),
      files: { "b.py": notebook(READ) },
    },
  },
});

const list = (type: string, initial = "csv") =>
  code(`dbutils.widgets.${type}("format", "${initial}", ["csv", "json"])`);

describeRule("value-not-a-choice", {
  warning: {
    'the task passes "JSON". Did you mean "json"?': { ...list("dropdown"), passes: { format: "JSON" } },
    'the job passes "xml"': { ...list("multiselect"), parameters: [{ name: "format", default: "csv,xml" }] },
    'the for-each passes "avro"': {
      ...list("dropdown"),
      tasks: [task("a", [], forEach(task("b", [], runs("main", { format: "{{input}}" })), '["csv", "avro"]'))],
    },
    'offers "a", "b"': {
      ...code('%sql\nCREATE WIDGET DROPDOWN format DEFAULT "a" CHOICES SELECT * FROM (VALUES ("a"), ("b"))'),
      passes: { format: "c" },
    },
  },
  passes: {
    "a choice": { ...list("dropdown"), passes: { format: "json" } },
    "several choices": { ...list("multiselect"), passes: { format: "json,csv" } },
    "a combobox": { ...list("combobox"), passes: { format: "xml" } },
    "a reference": { ...list("dropdown"), passes: { format: "{{tasks.x.values.y}}" } },
    "choices from a query": {
      ...code('%sql\nCREATE WIDGET DROPDOWN format DEFAULT "a" CHOICES SELECT f FROM t WHERE g = "a"'),
      passes: { format: "c" },
    },
  },
});

describeRule("default-not-a-choice", {
  error: { 'its default is "xml"': list("dropdown", "xml") },
  passes: {
    "a choice": list("dropdown"),
    "a list that grows": code('A = ["a"]\nA.append("b")\ndbutils.widgets.dropdown("x", "b", A)'),
  },
});
