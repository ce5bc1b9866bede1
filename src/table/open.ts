import { LoomError } from "../common/errors.js";
import { findSources, noteInput } from "./host.js";
import { tableFromRows } from "./memory.js";
import { blobSource, type Source } from "./read/bytes.js";
import { Files } from "./read/files.js";
import { type OpenOptions, peek } from "./read/reader.js";
import { respell } from "./spelling/respell.js";
import type { CellBatch, LoadedTable, Table, TableInput } from "./table.js";

export type { OpenOptions };

/** A table within both of these is parsed once and kept; a larger one is parsed on every pass. */
const KEPT_CELLS = 1_000_000;
const KEPT_BATCHES = 250;

function isTooLargeToKeep(batches: CellBatch[]): boolean {
  const cells = batches.reduce((sum, { rows }) => sum + rows.length * (rows[0]?.length ?? 0), 0);
  return cells > KEPT_CELLS || batches.length > KEPT_BATCHES;
}

async function* withRows(
  batches: Iterable<CellBatch> | AsyncIterable<CellBatch>,
): AsyncIterable<CellBatch> {
  for await (const batch of batches) if (batch.rows.length > 0) yield batch;
}

async function openSources(name: string, sources: Source[], options: OpenOptions): Promise<Table> {
  const reader = new Files(sources, options);
  const [head, firstPass] = await peek(
    reader.pass(),
    options.onePass ? () => true : isTooLargeToKeep,
  );
  const { columns, hints, notes } = reader;
  if (columns.length === 0) throw new LoomError(`${name} has no columns and no rows.`);
  const files = sources.flatMap(({ path }) => path ?? []);
  const table = { name, files, columns, hints, notes };
  if (options.onePass) return { ...table, batches: () => withRows(firstPass) };
  await firstPass.close();
  const kept = isTooLargeToKeep(head) ? undefined : head;
  return { ...table, batches: () => withRows(kept ?? reader.pass()) };
}

/** Reads an uploaded file, in any format, as `loadTable` reads one from disk. */
export async function loadUpload(
  name: string,
  file: Uint8Array | Blob,
  options: OpenOptions = {},
): Promise<LoadedTable> {
  const source =
    file instanceof Blob ? blobSource(file) : blobSource(new Blob([file as BlobPart]), name);
  const table = await openSources(source.name, [source], options);
  const { expectedSpellings } = options;
  return gather(expectedSpellings ? await respell(table, expectedSpellings, false) : table);
}

/** Finds a table's columns, and gives its rows as a stream of batches, in constant memory. */
export async function openTable(input: TableInput, options: OpenOptions = {}): Promise<Table> {
  let table: Table;
  let onePass = false;
  if (typeof input === "string") {
    const sources = await findSources(input, options.onePass);
    // Cells as text lack the types and nesting of other formats, and a table of many files is none of them.
    const isText = input === "-" || /\.(csv|tsv|tab|psv|txt)(\.gz)?$/i.test(input);
    const isPartlyRead = (): boolean =>
      !isText || table.notes.length > 0 || sources.length > 1 || options.header !== undefined;
    for (const { path = input } of sources) noteInput(path, isPartlyRead);
    onePass = Boolean(options.onePass) && sources[0].path === undefined;
    table = await openSources(input === "-" ? sources[0].name : input, sources, {
      ...options,
      onePass,
    });
  } else if (input instanceof Blob) {
    const source = blobSource(input);
    table = await openSources(source.name, [source], { ...options, onePass });
  } else {
    const loaded = tableFromRows(input, options);
    table = { ...loaded, batches: () => withRows([loaded]) };
  }
  return options.expectedSpellings ? respell(table, options.expectedSpellings, onePass) : table;
}

/** Reads a whole table into memory. */
export async function loadTable(
  input: TableInput,
  options: OpenOptions = {},
): Promise<LoadedTable> {
  return gather(await openTable(input, options));
}

async function gather({ batches, ...table }: Table): Promise<LoadedTable> {
  const all: CellBatch[] = [];
  for await (const batch of batches()) all.push(batch);
  const rows = all.flatMap((batch) => batch.rows);
  const lines = all.flatMap((batch) => batch.lines);
  const respelled = all[0]?.original;
  const original = respelled && {
    ...respelled,
    rows: all.flatMap((batch) => batch.original?.rows ?? batch.rows),
  };
  return {
    ...table,
    source: table.name,
    unit: all[0]?.unit ?? "row",
    rows,
    lines,
    ...(original && { original }),
  };
}
