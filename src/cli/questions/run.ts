import { existsSync } from "node:fs";
import { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import { log } from "../../common/log.js";
import { quote } from "../../common/wording.js";
import { parseConditions } from "../../preql/condition-text.js";
import { type Option, type OptionKind, optionsOf } from "../../preql/declaration.js";
import { type QuestionName, QUESTIONS } from "../../preql/questions.js";
import { Session } from "../../preql/session.js";
import { openFit } from "../../runner/stored/open-fit.js";
import { writePieces } from "../../table/disk/write.js";
import { pickReadOptions, type ReadOptions } from "../../table/read-options.js";
import { askFiles, type StreamedReply } from "../../tasks/ask-files.js";
import { EXIT_CODES, UsageError } from "../failure.js";
import type { OutputChoice } from "./output-flags.js";
import { formatOf, isSpelled, printReport, printTable } from "./output.js";
import { isPatchable, patchedFile, rewritingNote } from "./repair-file.js";
import { RepairLog } from "./repair-log.js";
import { withTypedCells } from "./typed-cells.js";

type Arguments = Record<string, unknown> & OutputChoice & ReadOptions;

/** Parts `a,b` at its comma; of several, at the one that has a real name on each side. */
function pairOf(text: string, isName: (name: string) => boolean): string[] {
  const pairs = Array.from(text.matchAll(/,/g), ({ index }) => [
    text.slice(0, index),
    text.slice(index + 1),
  ]);
  if (pairs.length === 0)
    throw new UsageError(`${JSON.stringify(text)} is not a pair. Write it as A,B.`);
  return pairs.length === 1 ? pairs[0] : (pairs.find((pair) => pair.every(isName)) ?? pairs[0]);
}

/** Lists as the library takes them. Commas part names, except within a real one. */
const LIST_READERS: Partial<Record<OptionKind, (words: string[], session: Session) => unknown>> = {
  conditions: (words, { codec }) => parseConditions(words, codec),
  columns: (words, { codec }) =>
    words.flatMap((word) => (codec.find(word) ? word : word.split(","))),
  columnPairs: (words, { codec }) =>
    words.map((word) => pairOf(word, (name) => Boolean(codec.find(name)))),
  idPairs: (words, { dataset }) =>
    words.map((word) => pairOf(word, (id) => dataset.ids().includes(id))),
  samples: (words) =>
    words
      .flatMap((word) => word.split(","))
      .map((word) => (/^\d+$/.test(word) ? Number(word) : word)),
};

/** A command's arguments, as the library takes these options. */
export function inputOf(
  options: Record<string, Option>,
  args: Record<string, unknown>,
  session: Session,
): Record<string, unknown> {
  const input: Record<string, unknown> = {};
  for (const [key, { kind }] of Object.entries(options)) {
    const value = args[key];
    if (!Array.isArray(value)) input[key] = value;
    else if (value.length > 0) input[key] = LIST_READERS[kind]?.(value, session) ?? value;
  }
  return input;
}

/** `loom predict NAME COLUMN` is a natural slip, and "there is no such file" would not mend it. */
function checkNamesRows(name: QuestionName, rows: unknown, { codec }: Session): void {
  if (name !== "predict" || typeof rows !== "string" || !codec.find(rows) || existsSync(rows))
    return;
  throw new UsageError(
    `${quote(rows)} is a column, where a file of rows belongs. To predict it, put --target before it.`,
  );
}

async function* failingIfAny(batches: StreamedReply["batches"]): StreamedReply["batches"] {
  for await (const rows of batches) {
    process.exitCode = EXIT_CODES.findings;
    yield rows;
  }
}

/** Asks a question with the arguments of its command, and prints the answer. */
export async function runQuestion(name: QuestionName, args: Arguments): Promise<void> {
  const format = formatOf(args);
  const spelled = isSpelled(format);
  const session = new Session(
    await openFit(String(args.name), { consensus: args.consensus === true }),
  );
  checkNamesRows(name, args.rows, session);
  const input = inputOf(optionsOf(QUESTIONS[name]), args, session);
  const repairLog = name === "repair" ? new RepairLog(args) : undefined;
  const settings = { spelled, reading: pickReadOptions(args), onChange: repairLog?.add };
  if (repairLog && !args.changes && isPatchable(args.rows, format)) {
    const { batches } = await askFiles(session, name, { ...input, changes: true }, settings);
    // The log hears of each change as the answer is read.
    await finished(Readable.from(batches).resume());
    const bytes = patchedFile(args.rows, repairLog.changes, args.separator);
    if (bytes) {
      await writePieces([bytes], args.output);
      return repairLog.write();
    }
    log.warn(`${args.rows} cannot be mended in its own layout, so its rows are written afresh.`);
    repairLog.changes.length = 0;
  }
  const reply = await askFiles(session, name, input, settings);
  if (args.fail) reply.batches = failingIfAny(reply.batches);
  if (args.fail && reply.report?.hasFailed) process.exitCode = EXIT_CODES.findings;
  if (reply.report) return printReport(reply.report, args);
  // A workbook has more than the one sheet that was read.
  const fillsRows =
    name === "predict" && args.target === undefined && !/\.xls[xm]$/i.test(args.output ?? "");
  const filled = fillsRows ? String(args.rows) : undefined;
  const isTyped = format === "parquet" || format === "arrow";
  await printTable(
    isTyped
      ? withTypedCells(reply, session.fit.transforms)
      : { ...reply, isCopy: name === "repair" },
    args,
    filled,
  );
  if (!repairLog) return;
  await repairLog.write();
  const isText = !args.changes && (format === "csv" || format === "tsv");
  const note = isText && rewritingNote(args.rows, session.dataset.lineage());
  if (note) log.warn(note);
}
