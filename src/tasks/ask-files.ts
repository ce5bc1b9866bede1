import { declarationOf, inquire, type Reply } from "../preql/ask.js";
import type { Context, Settings } from "../preql/context.js";
import type { QuestionName } from "../preql/questions.js";
import type { Input } from "../preql/resolve.js";
import type { RowBatch } from "../preql/row-batch.js";
import type { Session } from "../preql/session.js";
import type { Value } from "../schema/codec.js";
import { expectedOf } from "../schema/expected.js";
import type { ReadOptions } from "../table/read-options.js";
import { type CellBatch, locate, type Table } from "../table/table.js";

const PIECE_CELLS = 16_384;

/** A reply that is made as it is read. */
export interface StreamedReply extends Omit<Reply, "rows"> {
  batches: AsyncIterable<(readonly Value[])[]>;
}

const isFile = (rows: unknown): boolean => typeof rows === "string" || rows instanceof Uint8Array;

function batchOf(header: readonly string[], batch: CellBatch, start: number): RowBatch {
  return { header, rows: batch.rows, start, isText: true, locate: (row) => locate(batch, row) };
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
  const files = Object.entries(declarationOf(name).options).filter(
    ([key, { kind }]) => kind === "rows" && isFile(input[key]),
  );
  const standIns = Object.fromEntries(files.map(([key]) => [key, []]));
  const { context, answer } = inquire(session, name, { ...input, ...standIns }, settings);
  const { transforms } = session.fit;
  // A row of gaps gets its answer too, unless it lacks even its id and so is a spreadsheet's padding.
  const keepsEmptyRows = (names: readonly string[]): boolean =>
    names.every((name) => name !== transforms.idColumn);
  const reading = { ...settings.reading, ...expectedOf(transforms), keepsEmptyRows };

  async function* replies(): AsyncGenerator<Reply> {
    const loaded: Record<string, RowBatch> = {};
    let streamed: [key: string, table: Table] | undefined;
    for (const [key, { streams }] of files) {
      const { loadTable, loadUpload, openTable } = await import("../table/disk/open.js");
      const file = input[key] as string | Uint8Array;
      if (streams && typeof file === "string") {
        streamed = [key, await openTable(file, { ...reading, onePass: true })];
      } else {
        const table = await (typeof file === "string"
          ? loadTable(file, reading)
          : loadUpload(key, file, reading));
        loaded[key] = batchOf(table.columns, table, 0);
        for (const note of table.notes) context.warnings.add(note);
      }
    }
    if (!streamed) return yield answer(loaded);
    const [key, table] = streamed;
    for await (const batch of batchesOf(table, context)) yield answer({ ...loaded, [key]: batch });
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
