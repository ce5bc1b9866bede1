import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { CONTROL_OPTIONS } from "../../common/options.js";
import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import type { Codebook } from "../../schema/codebook/codebook.js";
import { expectedOf } from "../../schema/expected.js";
import { extendTransforms } from "../../schema/extend/extend.js";
import { pickReadOptions, READ_OPTIONS, type ReadOptions } from "../../table/read-options.js";
import { missingTest, splitMissing } from "../../table/spelling/missing.js";
import {
  type CellBatch,
  locate,
  type SpellingHints,
  type Table,
  type TableInput,
} from "../../table/table.js";
import { atRow, rowEncoder } from "../encode.js";
import type { Draft, DraftRow } from "./draft.js";
import type { OverwriteMode } from "./edits.js";

export interface EditOptions extends ReadOptions, TaskControl {
  /** Which cells of existing rows may be written: none, the missing ones, or (by default) all. */
  overwrite?: OverwriteMode;
  /** Decides where new rows and columns are placed. By default 0. */
  seed?: number;
}

export const EDIT_OPTIONS = [...READ_OPTIONS, ...CONTROL_OPTIONS, "overwrite", "seed"];

/** Where a row of an edit came from. */
export interface RowOrigin extends Pick<CellBatch, "source" | "unit"> {
  line: number;
}

export function describePlace({ source, unit, line }: RowOrigin): string {
  return locate({ source, unit, rows: [], lines: [line] }, 0);
}

const BATCH_ROWS = 1000;

export interface EditInput {
  table: Table;
  rows: { cells: Map<string, string>; place: RowOrigin }[];
}

/** Reads an edit's rows into the dataset's own spelling, and leaves out their empty cells. */
export async function readInput(
  draft: Draft,
  input: TableInput,
  options: ReadOptions,
): Promise<EditInput> {
  const { expectedColumns = [], expectedSpellings } = expectedOf(draft.transforms);
  const table = await draft.sources.openTable(input, {
    ...pickReadOptions(options),
    ...(draft.columns.length > 0 && {
      expectedColumns: [draft.idKey, ...expectedColumns],
      expectedSpellings,
    }),
  });
  // The dataset's columns do not know the spellings of a missing value that were given just now.
  const modelled = new Set(
    draft.transforms.columns.flatMap(({ name, coding }) => (coding ? [name] : [])),
  );
  const tests = table.columns.map((name) =>
    missingTest(
      modelled.has(name) ? splitMissing(table.hints.missing, table.columns).of(name) : [],
      expectedSpellings?.get(name)?.decimal,
    ),
  );
  const rows: EditInput["rows"] = [];
  for await (const { source, unit, lines, rows: batch } of table.batches()) {
    batch.forEach((cells, row) => {
      const named = table.columns.map((name, index) => [name, cells[index]] as const);
      const given = named.filter(([, cell], index) => !tests[index](cell));
      rows.push({ cells: new Map(given), place: { source, unit, line: lines[row] } });
    });
  }
  for (const note of table.notes) log.warn(note);
  return { table, rows };
}

export function idOf(draft: Draft, { cells, place }: EditInput["rows"][number]): string {
  const id = cells.get(draft.idKey);
  if (id !== undefined) return id;
  throw new LoomError(
    `${describePlace(place)}: the row needs an id, in a column ${quote(draft.idKey)}.`,
  );
}

/** These columns of the draft as a table, of the rows that have a place. */
export function tableOf(
  draft: Draft,
  name: string,
  columns: string[],
  places: ReadonlyMap<DraftRow, RowOrigin>,
  hints: SpellingHints = {},
): Table {
  return {
    name,
    files: [],
    columns,
    hints,
    notes: [],
    async *batches() {
      let batch: (CellBatch & { rows: (readonly string[])[]; lines: number[] }) | undefined;
      for (const { userId, cells } of draft.read(columns, places)) {
        const { source, unit, line } = places.get(draft.row(userId, name)) as RowOrigin;
        if (batch && (batch.source !== source || batch.rows.length === BATCH_ROWS)) {
          yield batch;
          batch = undefined;
        }
        batch ??= { source, unit, rows: [], lines: [] };
        batch.rows.push(cells);
        batch.lines.push(line);
      }
      if (batch) yield batch;
    },
  };
}

/** Every row of the draft, with its position as its place. */
export function placesInDataset(draft: Draft): Map<DraftRow, RowOrigin> {
  return new Map(
    Array.from(draft.allRows(), (row, index) => [
      row,
      { source: "The dataset", unit: "row", line: index + 1 },
    ]),
  );
}

/**
 * Widens the draft's transforms to hold these rows as they now are, and fits the `added` columns
 * to them. Refuses a cell that its column cannot hold.
 */
export async function admit(
  draft: Draft,
  places: ReadonlyMap<DraftRow, RowOrigin>,
  options: TaskControl & {
    name: string;
    hints?: SpellingHints;
    added?: string[];
    codebook?: Codebook;
  },
): Promise<void> {
  const { name, hints, added = [], codebook, onProgress, signal } = options;
  const placeOf = (userId: string): RowOrigin => places.get(draft.row(userId, name)) as RowOrigin;
  const table = tableOf(draft, name, [...draft.columns, ...added], places, hints);
  const { transforms, warnings } = await extendTransforms(draft.transforms, table, {
    codebook,
    rowCount: draft.rowCount,
    onProgress,
    signal,
  });
  for (const warning of warnings) log.warn(warning);
  draft.transforms = transforms;
  const encode = rowEncoder(transforms);
  for (const row of draft.read(draft.columns, places)) {
    atRow(
      () => describePlace(placeOf(row.userId)),
      () => encode(row),
    );
  }
}
