import { askFiles } from "../../preql/ask-files.js";
import { parseConditions } from "../../preql/condition-text.js";
import { type OptionKind, optionsOf } from "../../preql/declaration.js";
import { type QuestionName, QUESTIONS } from "../../preql/questions.js";
import { Session } from "../../preql/session.js";
import { openDataset } from "../../runner/dataset/open.js";
import type { TableCodec } from "../../schema/table-codec.js";
import { pickReadOptions, type ReadOptions } from "../../table/read-options.js";
import type { OutputChoice } from "./output-flags.js";
import { formatOf, isSpelled, printReport, printTable } from "./output.js";

type Arguments = Record<string, unknown> & OutputChoice & ReadOptions;

const pairsOf = (words: string[]): string[][] =>
  Array.from({ length: Math.ceil(words.length / 2) }, (_, pair) =>
    words.slice(2 * pair, 2 * pair + 2),
  );

/** Lists as the library takes them. Commas part names, except within a real one. */
const LIST_READERS: Partial<Record<OptionKind, (words: string[], codec: TableCodec) => unknown>> = {
  conditions: parseConditions,
  columns: (words, { columns }) =>
    words.flatMap((word) => (columns.some(({ name }) => name === word) ? word : word.split(","))),
  columnPairs: pairsOf,
  idPairs: pairsOf,
  samples: (words) =>
    words
      .flatMap((word) => word.split(","))
      .map((word) => (/^\d+$/.test(word) ? Number(word) : word)),
};

/** Asks a question with the arguments of its command, and prints the answer. */
export async function runQuestion(name: QuestionName, args: Arguments): Promise<void> {
  const spelled = isSpelled(formatOf(args));
  const session = new Session(openDataset(String(args.name)));
  const input: Record<string, unknown> = {};
  for (const [key, { kind }] of Object.entries(optionsOf(QUESTIONS[name]))) {
    const value = args[key];
    if (!Array.isArray(value)) input[key] = value;
    else if (value.length > 0) input[key] = LIST_READERS[kind]?.(value, session.codec) ?? value;
  }
  const reply = await askFiles(session, name, input, { spelled, reading: pickReadOptions(args) });
  await (reply.report ? printReport(reply.report, args) : printTable(reply, args));
}
