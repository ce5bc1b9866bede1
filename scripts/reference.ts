// Writes the part of docs/questions.md below its marker from the declarations:
//   npx tsx scripts/reference.ts
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { usageOf } from "../src/cli/questions/flags.js";
import {
  type Declaration,
  hyphenated,
  type Option,
  type Result,
} from "../src/preql/declaration.js";
import { QUESTION_TOPICS } from "../src/preql/questions.js";

export const REFERENCE_PATH = fileURLToPath(new URL("../docs/questions.md", import.meta.url));
const MARKER = "<!-- The rest is written by `npx tsx scripts/reference.ts`. -->";

const RETURNED: Record<Result["shape"], string> = {
  rows: "a list of records",
  record: "one record",
  number: "a number",
  report: "a report: text from the command, and an object as JSON or from the library",
};

const code = (text: string): string => `\`${text}\``;

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length > 0 ? [header, header.map(() => "---"), ...rows].map(line).join("\n") : "";
}

function optionRow([name, option]: [string, Option], positionals: readonly string[]): string[] {
  const flags = [`--${hyphenated(name)}`, ...(option.short ? [`-${option.short}`] : [])];
  const notes = [
    option.required && "required",
    option.most !== undefined && `at most ${option.most.toLocaleString("en-US")}`,
    option.default !== undefined && `default ${code(String(option.default))}`,
  ];
  return [
    positionals.includes(name) ? code(name) : flags.map(code).join(", "),
    option.choices?.map(code).join(", ") ?? hyphenated(option.kind).replace("-", " "),
    [option.description, ...notes].filter(Boolean).join("; "),
  ];
}

function resultText(opening: string, { shape, columns, others }: Result): string {
  const rows = Object.entries(columns).map(([name, { description }]) => [code(name), description]);
  return `${opening} ${RETURNED[shape]}.\n\n${table(["column", "holds"], [...rows, ...(others ? [["…", others.description]] : [])])}`;
}

function entry([name, question]: [string, Declaration]): string {
  const { description, examples, options, positionals, result, resultWith = {} } = question;
  const method = `model.${name}(${[...positionals, "options"].join(", ")})`;
  return [
    `### ${hyphenated(name)}`,
    `${code(`loom ${usageOf(name, question)}`)} or ${code(method)}`,
    description,
    ["```sh", ...examples.flatMap(([command, purpose]) => [`# ${purpose}`, command]), "```"].join(
      "\n",
    ),
    table(
      ["option", "takes", "meaning"],
      Object.entries(options).map((option) => optionRow(option, positionals)),
    ),
    resultText("The answer is", result),
    ...Object.entries(resultWith).map(([names, variant]) =>
      resultText(`With ${names.split(" ").map(code).join(" and ")}, it is`, variant),
    ),
  ].join("\n\n");
}

/** The page as it should be, given the page as it is. */
export function updatedReference(page: string): Promise<string> {
  const topics = Object.entries(QUESTION_TOPICS).flatMap(([topic, questions]) => {
    const entries = Object.entries(questions);
    const links = entries.map(([name, { summary }]) => [
      `[${hyphenated(name)}](#${hyphenated(name)})`,
      summary,
    ]);
    return [`## ${topic}`, table(["question", "answers"], links), ...entries.map(entry)];
  });
  const text = [page.split(MARKER)[0], MARKER, ...topics].join("\n\n");
  return format(text, { parser: "markdown", printWidth: 100 });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(REFERENCE_PATH, await updatedReference(readFileSync(REFERENCE_PATH, "utf8")));
}
