import { declarationOf, inquire, type Reply } from "../preql/ask.js";
import type { Context, Settings } from "../preql/context.js";
import type { Declaration, Option } from "../preql/declaration.js";
import type { QuestionName } from "../preql/questions.js";
import type { Input } from "../preql/resolve.js";
import type { RowBatch } from "../preql/row-batch.js";
import type { Session } from "../preql/session.js";
import type { Value } from "../schema/codec.js";
import { expectedOf } from "../schema/expected.js";
import type { ReadOptions } from "../table/read-options.js";
import type { OpenOptions } from "../table/read/reader.js";
import { type CellBatch, locate, type Table } from "../table/table.js";

const PIECE_CELLS = 16_384;

/** A reply that is made as it is read. */
export interface StreamedReply extends Omit<Reply, "rows"> {
  batches: AsyncIterable<(readonly Value[])[]>;
}

const isFile = (rows: unknown): boolean =>
  typeof rows === "string" || rows instanceof Uint8Array || rows instanceof Blob;

function batchOf(header: readonly string[], batch: CellBatch, start: number): RowBatch {
  const { rows, original } = batch;
  const lines = batch.unit === "line" ? batch.lines : undefined;
  return {
    header,
    rows,
    start,
    isText: true,
    locate: (row) => locate(batch, row),
    lines,
    original,
  };
}

/** Never ends without a batch, since a table with no rows still has columns to answer with. */
async function* batchesOf(table: Table, { warnings }: Context): AsyncGenerator<RowBatch> {
  let start = 0;
  for await (const batch of table.batches()) {
    yield batchOf(table.columns, batch, start);
    start += batch.rows.length;
  }
  if (start === 0)
    yield batchOf(table.columns, { source: table.name, unit: "row", rows: [], lines: [] }, 0);
  for (const note of table.notes) warnings.add(note);
}

function* piecesOf({ columns, rows }: Reply): Generator<(readonly Value[])[]> {
  let piece: (readonly Value[])[] = [];
  for (const row of rows) {
    if (piece.push(row) * columns.length < PIECE_CELLS) continue;
    yield piece;
    piece = [];
  }
  if (piece.length > 0) yield piece;
}

/** The options that take rows and were given a file. */
function filesIn(options: Declaration["options"], input: Input): [string, Option][] {
  return Object.entries(options).filter(([key, { kind }]) => kind === "rows" && isFile(input[key]));
}

function readingFor({ fit: { transforms } }: Session, reading?: ReadOptions): OpenOptions {
  // A row of gaps gets its answer too, unless it lacks even its id and so is a spreadsheet's padding.
  const keepsEmptyRows = (names: readonly string[]): boolean =>
    names.every((name) => name !== transforms.idColumn);
  return { ...reading, ...expectedOf(transforms), keepsEmptyRows };
}

/** Reads whole each file that `input` gives for one of these options. */
export async function loadFiles(
  session: Session,
  options: Declaration["options"],
  input: Input,
  onWarning: (message: string) => void,
  stated?: ReadOptions,
): Promise<Record<string, RowBatch>> {
  const loaded: Record<string, RowBatch> = {};
  for (const [key] of filesIn(options, input)) {
    const { loadTable, loadUpload } = await import("../table/open.js");
    const [file, reading] = [input[key] as string | Uint8Array | Blob, readingFor(session, stated)];
    const table = await (typeof file === "string"
      ? loadTable(file, reading)
      : loadUpload(key, file, reading));
    loaded[key] = batchOf(table.columns, table, 0);
    for (const note of table.notes) onWarning(note);
  }
  return loaded;
}

/** The replies to a file's batches as one, with the greatest in a column first. */
async function ranked(replies: AsyncIterable<Reply>, by: string, top?: number): Promise<Reply> {
  const all: Reply[] = [];
  for await (const reply of replies) all.push({ ...reply, rows: [...reply.rows] });
  const at = all[0].columns.indexOf(by);
  const rows = all.flatMap((reply) => [...reply.rows]);
  return { ...all[0], rows: rows.sort((a, b) => Number(b[at]) - Number(a[at])).slice(0, top) };
}

/**
 * As `ask`, but an option that takes rows may name a file, a folder, a glob or `-`, or hold a file's
 * bytes. Where the question answers each row alone, memory does not grow with the file.
 */
export async function askFiles(
  session: Session,
  name: QuestionName,
  input: Input,
  settings: Settings & { reading?: ReadOptions } = {},
): Promise<StreamedReply> {
  const { options } = declarationOf(name);
  const files = filesIn(options, input);
  const standIns = Object.fromEntries(files.map(([key]) => [key, []]));
  const { context, answer } = inquire(session, name, { ...input, ...standIns }, settings);

  async function* replies(): AsyncGenerator<Reply> {
    const [key] =
      files.find(([key, { streams }]) => streams && typeof input[key] === "string") ?? [];
    const whole = key ? { ...input, [key]: undefined } : input;
    const warn = (note: string): void => context.warnings.add(note);
    const loaded = await loadFiles(session, options, whole, warn, settings.reading);
    if (!key) return yield answer(loaded);
    const { openTable } = await import("../table/open.js");
    const reading = { ...readingFor(session, settings.reading), onePass: true };
    const table = await openTable(input[key] as string, reading);

    async function* byBatch(key: string): AsyncGenerator<Reply> {
      for await (const batch of batchesOf(table, context))
        yield answer({ ...loaded, [key]: batch });
    }
    const { rankedBy } = declarationOf(name);
    const top = input.top as number | undefined;
    // A pipe may never end, so its answers go out as they come.
    if (rankedBy && (input[key] !== "-" || top)) yield ranked(byBatch(key), rankedBy, top);
    else yield* byBatch(key);
  }

  const remaining = replies();
  const first = (await remaining.next()).value as Reply;
  async function* batches(): StreamedReply["batches"] {
    try {
      yield* piecesOf(first);
      for await (const reply of remaining) yield* piecesOf(reply);
    } finally {
      await remaining.return(undefined);
      context.warnings.flush();
    }
  }
  return { shape: first.shape, columns: first.columns, report: first.report, batches: batches() };
}
