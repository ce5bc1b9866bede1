import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import glob from "fast-glob";
import protobuf from "protobufjs";
import yargs, { type Argv } from "yargs";
import { COMMAND_GROUPS } from "../../src/cli/command-groups.js";
import { nameOf } from "../../src/cli/command.js";
import { packageFile } from "../../src/common/node/package-file.js";
import { type PlotName, plotOf, PLOTS } from "../../src/plot/declarations.js";
import { optionsOf } from "../../src/preql/declaration.js";
import { QUESTIONS } from "../../src/preql/questions.js";
import { DEFAULT_LIMITS } from "../../src/server/limits.js";
import { openApiDocument } from "../../src/server/openapi.js";
import type { Entry } from "./listing.js";

/** What yargs knows of a command. Its published types leave this method out. */
interface Declared {
  getOptions(): { key: object; alias: Record<string, string[]>; choices: Record<string, string[]> };
}

export function commandSurface(): Entry[] {
  const commands = COMMAND_GROUPS.flatMap((group) => group.commands);
  const details = commands.map(({ command, builder }): Entry => {
    const parser = (builder as (parser: Argv) => Argv)(yargs([]).help(false).version(false));
    const { key, alias, choices } = (parser as Argv & Declared).getOptions();
    const [name, ...positionals] = String(command).split(" ");
    const named = positionals.map((word) => word.replace(/[<>[\].]/g, ""));
    const flags = Object.keys(key)
      .filter((flag) => !named.includes(flag))
      .flatMap((flag) => [
        ...[flag, ...(alias[flag] ?? [])].map((word) => (word.length > 1 ? "--" : "-") + word),
        ...(choices[flag] ?? []).map((choice) => `--${flag}=${choice}`),
      ]);
    return [`loom ${name}`, [...named.map((word, at) => `${at + 1}=${word}`), ...flags]];
  });
  return [["commands", commands.map(nameOf)], ...details];
}

export function questionSurface(): Entry[] {
  const questions = Object.entries(QUESTIONS).flatMap(([name, question]): Entry[] => [
    [`question ${name} takes`, Object.keys(optionsOf(question))],
    [`question ${name} gives`, Object.keys(question.result.columns)],
    ...Object.entries(question.resultWith ?? {}).map(([options, { columns }]): Entry => [
      `question ${name} with ${options} gives`,
      Object.keys(columns),
    ]),
  ]);
  const plots = (Object.keys(PLOTS) as PlotName[]).map((name): Entry => [
    `plot ${name} takes`,
    Object.keys(optionsOf(plotOf(name))),
  ]);
  return [...questions, ...plots];
}

export function routeSurface(): Entry[] {
  const { paths } = openApiDocument(DEFAULT_LIMITS) as { paths: Record<string, object> };
  return Object.entries(paths).map(([path, item]) => [
    `route ${path}`,
    Object.keys(item).filter((key) => key !== "parameters"),
  ]);
}

export function environmentSurface(): Entry[] {
  const sources = glob.sync("src/**/*.ts", {
    cwd: dirname(packageFile("package.json")),
    absolute: true,
  });
  const reads = sources.flatMap((file) => [
    ...readFileSync(file, "utf8").matchAll(/process\.env\.(LOOM_\w+)/g),
  ]);
  return [["environment", reads.map(([, name]) => name)]];
}

/** The Python package's own tests hold its methods to the questions. */
export function pythonSurface(): Entry[] {
  const source = readFileSync(packageFile("python/src/loom_crosscat/__init__.py"), "utf8");
  const exported = source.slice(source.indexOf("__all__")).matchAll(/"(\w+)"/g);
  return [["python", Array.from(exported, ([, name]) => name)]];
}

/** Each stored field with its number and type. */
export function messageSurface(): Entry[] {
  const within = (scope: protobuf.ReflectionObject): Entry[] => {
    const nested = scope instanceof protobuf.Namespace ? scope.nestedArray.flatMap(within) : [];
    if (!(scope instanceof protobuf.Type)) return nested;
    const fields = scope.fieldsArray.map(
      ({ id, name, type, repeated }) => `${id}=${name}:${type}${repeated ? "[]" : ""}`,
    );
    return [[`message ${scope.fullName.slice(1)}`, fields], ...nested];
  };
  const source = readFileSync(packageFile("proto/loom.proto"), "utf8");
  return within(protobuf.parse(source, { keepCase: true }).root);
}
