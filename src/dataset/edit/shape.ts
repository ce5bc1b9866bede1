// The edits that add and remove whole rows and columns.
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { quote } from "../../common/wording.js";
import { removeColumns as withoutColumns } from "../../schema/extend/extend.js";
import { surveyTable } from "../../schema/survey/survey.js";
import { spellCell } from "../../table/read/cell.js";
import type { Draft, DraftRow } from "./draft.js";
import type { EditOf } from "./edits.js";
import {
  admit,
  describePlace,
  type EditOptions,
  idOf,
  type EditInput,
  type RowOrigin,
  placesInDataset,
  readInput,
} from "./inputs.js";

/** The first rows of a table that has no rows yet may bring its columns too. */
export async function appendRows(
  draft: Draft,
  edit: EditOf<"appendRows">,
  options: EditOptions,
): Promise<void> {
  if (Array.isArray(edit.rows) && edit.rows.length === 0) return;
  const { onProgress, signal } = options;
  const { table, rows } = await readInput(draft, edit.rows, options);
  if (draft.rowCount === 0 && draft.columns.length === 0) {
    const { transforms, warnings } = await surveyTable(table, {
      allowEmpty: true,
      onProgress,
      signal,
    });
    for (const warning of warnings) log.warn(warning);
    draft.transforms = transforms;
  }
  const { idKey } = draft;
  const { idColumn } = draft.transforms;
  const known = new Set([idKey, ...draft.columns]);
  const added = table.columns.filter((name) => !known.has(name));
  if (draft.rowCount > 0)
    draft.checkColumns(added, table.name, " To add it, append it as a column first.");
  const places = new Map<DraftRow, RowOrigin>();
  for (const given of rows) {
    const id = idColumn === undefined ? given.cells.get(idKey) : idOf(draft, given);
    const row = draft.addRow(id, describePlace(given.place));
    for (const [column, cell] of given.cells) {
      if (column !== idKey || column === idColumn) draft.write(row, column, cell);
    }
    places.set(row, given.place);
  }
  await admit(draft, places, { name: table.name, hints: table.hints, added, onProgress, signal });
}

/** The dataset's row for each of the input's: by id if it has ids, else by position. */
function matchRows(draft: Draft, { table, rows }: EditInput): DraftRow[] {
  if (!table.columns.includes(draft.idKey)) {
    if (rows.length === draft.rowCount) return [...draft.allRows()];
    throw new LoomError(
      `${table.name} has ${rows.length} rows and the dataset has ${draft.rowCount}. ` +
        `Give it a column ${quote(draft.idKey)} that says which row is which.`,
    );
  }
  const matched = new Map<DraftRow, string>();
  for (const given of rows) {
    const place = describePlace(given.place);
    const row = draft.row(idOf(draft, given), place);
    if (matched.has(row)) {
      throw new LoomError(
        `${place}: the id ${quote(row.userId)} is already that of ${matched.get(row)}.`,
      );
    }
    matched.set(row, place);
  }
  return [...matched.keys()];
}

export async function appendColumns(
  draft: Draft,
  edit: EditOf<"appendColumns">,
  options: EditOptions,
): Promise<void> {
  const { onProgress, signal } = options;
  const codebook = await draft.sources.loadCodebook(edit.schema);
  const input = edit.rows === undefined ? undefined : await readInput(draft, edit.rows, options);
  const { idKey } = draft;
  const name = input?.table.name ?? "The schema";
  const offered = input?.table.columns ?? codebook?.columns.map((column) => column.name) ?? [];
  const added = offered.filter((column) => column !== idKey);
  const existing = new Set(draft.columns);
  const repeated = added.find((column) => existing.has(column));
  if (repeated !== undefined) {
    throw new LoomError(
      `${name}: the dataset already has a column ${quote(repeated)}. Update its cells, or remove it first.`,
    );
  }
  if (added.length === 0) throw new LoomError(`${name} has no column to append.`);

  // A row that the input lacks is part of the new columns too, with empty cells.
  const places = placesInDataset(draft);
  if (input) {
    matchRows(draft, input).forEach((row, index) => {
      const { cells, place } = input.rows[index];
      for (const [column, cell] of cells) if (column !== idKey) draft.write(row, column, cell);
      places.set(row, place);
    });
  }
  // The schema may describe the whole table.
  const columns =
    codebook?.columns.filter((column) => column.name !== idKey && !existing.has(column.name)) ?? [];
  await admit(draft, places, {
    name,
    hints: input?.table.hints,
    added,
    codebook: { columns, others: "guess" },
    onProgress,
    signal,
  });
}

export function removeRows(draft: Draft, { ids }: EditOf<"removeRows">, place: string): void {
  for (const row of ids.map((id) => draft.row(spellCell(id), place))) draft.removeRow(row);
}

export function removeColumns(
  draft: Draft,
  { columns }: EditOf<"removeColumns">,
  place: string,
): void {
  draft.checkColumns(columns, place);
  const { idColumn } = draft.transforms;
  if (idColumn !== undefined && columns.includes(idColumn)) {
    throw new LoomError(
      `${place}: column ${quote(idColumn)} holds the rows' ids, so it cannot be removed.`,
    );
  }
  draft.transforms = withoutColumns(draft.transforms, columns);
}
