import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import type { Codebook } from "../../schema/codebook/codebook.js";
import { expectedOf } from "../../schema/expected.js";
import { openRecords } from "../../table/live-records.js";
import { type OpenOptions, openTable } from "../../table/open.js";
import { pickReadOptions, type ReadOptions } from "../../table/read-options.js";
import { locate, type Table } from "../../table/table.js";
import type { Complaints } from "./learn/complaints.js";
import type { IncomingRow } from "./learn/learner.js";
import type { StreamInput } from "./options.js";

/** A stream's rows, in the batches in which they happen to come. */
export interface RowSource extends Pick<Table, "name" | "columns" | "hints"> {
  batches: AsyncIterable<IncomingRow[]>;
}

function checkColumns({ name, columns }: Table, dataset: IngestedRows): void {
  const known = dataset.transforms.columns;
  const modelled = known.flatMap((column) => (column.coding ? [column.name] : []));
  const [given, names] = [new Set(columns), new Set(known.map((column) => column.name))];
  const absent = modelled.filter((column) => !given.has(column));
  if (absent.length === modelled.length) {
    throw new LoomError(
      `${name} has none of the dataset's columns. Its first line must name them, such as ` +
        `${quote(modelled.slice(0, 3).join(","))}. For Row messages, use --input-format pbs.`,
    );
  }
  for (const column of columns.filter((each) => !names.has(each))) {
    const hint = didYouMean(column, absent);
    log.warn(`${name}: the dataset has no column ${quote(column)}, so it is left out.${hint}`);
  }
}

/** Opens a table or records. Rows take the internal ids that follow those of the dataset. */
export async function openCells(
  input: StreamInput,
  { dataset, codebook }: { dataset?: IngestedRows; codebook?: Codebook },
  reading: ReadOptions,
  complaints: Complaints,
): Promise<RowSource> {
  const options: OpenOptions = {
    ...pickReadOptions(reading),
    expectedColumns: codebook?.columns.map(({ name }) => name),
    ...(dataset && expectedOf(dataset.transforms)),
    onePass: true,
    keepsEmptyRows: () => true,
  };
  // A file is read through once beforehand, and its bad lines must not be counted twice.
  let lastPass = false;
  const early = new Set<string>();
  options.onBadRow = ({ message }) => {
    if (early.has(message)) return;
    if (!lastPass) early.add(message);
    complaints.add("", () => `${message} The row is taken as empty.`);
  };
  const isLive = typeof input === "object" && Symbol.asyncIterator in input;
  const table = await (isLive ? openRecords(input, options) : openTable(input, options));
  lastPass = true;
  if (dataset) checkColumns(table, dataset);
  let rowId = dataset?.lineage().nextRowId ?? 0;
  const said = new Set<string>();
  const sayNotes = (): void => {
    for (const note of table.notes) if (said.size < said.add(note).size) log.warn(note);
  };
  async function* batches(): AsyncIterable<IncomingRow[]> {
    for await (const batch of table.batches()) {
      sayNotes();
      yield batch.rows.map((cells, row) => ({
        rowId: rowId++,
        cells,
        where: () => locate(batch, row),
      }));
    }
    sayNotes();
  }
  return { name: table.name, columns: table.columns, hints: table.hints, batches: batches() };
}

/** What `next` gives, or undefined as soon as the signal is aborted, even if input never comes. */
export function unlessAborted<Result>(
  next: () => Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result | undefined> {
  if (signal?.aborted) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const stop = (): void => resolve(undefined);
    signal?.addEventListener("abort", stop, { once: true });
    next()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener("abort", stop));
  });
}
