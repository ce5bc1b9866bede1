import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import type { CellInput, ColumnCodec } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import { TableCodec } from "../../schema/table-codec.js";
import { spellCell } from "../../table/read/cell.js";
import type { Draft, DraftRow } from "./draft.js";
import type { EditOf } from "./edits.js";
import {
  admit,
  describePlace,
  type EditOptions,
  idOf,
  type RowOrigin,
  readInput,
} from "./inputs.js";

interface Write {
  row: DraftRow;
  column: string;
  cell: string;
  place: RowOrigin;
}

/** Gives what the cell of any of these writes holds at the time of asking. */
function heldCells(draft: Draft, writes: readonly Write[]): (write: Write) => string {
  const columns = [...new Set(writes.map(({ column }) => column))];
  const former = draft.read(columns, new Set(writes.map(({ row }) => row)));
  const formerCells = new Map(Array.from(former, ({ id, cells }) => [id, cells]));
  return ({ row, column }) =>
    row.written?.get(column) ?? formerCells.get(row.id)?.[columns.indexOf(column)] ?? "";
}

/** A program gives `$1,200` as 1200, so cells are compared by their features too. */
function areSame(
  codec: TableCodec,
  column: ColumnCodec | undefined,
  held: string,
  cell: CellInput,
): boolean {
  if (held === spellCell(cell)) return true;
  if (!column) return false;
  const [first, second] = [codec.blankRow(), codec.blankRow()];
  try {
    column.encode(held, first);
    column.encode(cell, second);
  } catch (error) {
    if (error instanceof CellError) return false;
    throw error;
  }
  return column.featureIds.every((id) => Object.is(first[id], second[id]));
}

/** The log of another batch, whose rows are numbered from 0 too, must not overwrite these rows. */
function checkFormerCells(draft: Draft, writes: readonly (Write & { was?: CellInput })[]): void {
  const conditional = writes.filter(({ was }) => was !== undefined);
  if (conditional.length === 0) return;
  const [codec, heldBy] = [new TableCodec(draft.transforms), heldCells(draft, conditional)];
  for (const write of conditional) {
    const { row, column, cell, was, place } = write;
    const held = heldBy(write);
    if ([was, cell].some((each) => areSame(codec, codec.find(column), held, each))) continue;
    throw new LoomError(
      `${describePlace(place)}: column ${quote(column)} of the row ${quote(row.userId)} holds ${quote(held)}, ` +
        `but the edit was made for ${quote(spellCell(was))}. It may be of other rows, or out of date. ` +
        `To write the cell anyway, remove its "was".`,
    );
  }
}

/** Makes the writes in turn, each checked against what its cell holds by then. */
function writeGuarded(
  draft: Draft,
  writes: readonly Write[],
  overwrite: "never" | "missing",
): void {
  const [codec, heldBy] = [new TableCodec(draft.transforms), heldCells(draft, writes)];
  for (const write of writes) {
    const { row, column, cell, place } = write;
    const held = heldBy(write);
    const isMissing = held === "" || codec.find(column)?.isMissing(held) === true;
    if (held === cell) continue;
    if (overwrite === "never" || !isMissing) {
      const state = isMissing ? "is missing" : `holds ${quote(held)}`;
      throw new LoomError(
        `${describePlace(place)}: column ${quote(column)} of the row ${quote(row.userId)} ${state}, ` +
          `and overwrite is "${overwrite}". Allow it with --overwrite ${isMissing ? "missing" : "always"}.`,
      );
    }
    draft.write(row, column, cell);
  }
}

async function writeCells(
  draft: Draft,
  writes: readonly Write[],
  options: EditOptions,
): Promise<void> {
  const { overwrite = "always", notMissing, onProgress, signal } = options;
  const toId = writes.find(({ column }) => column === draft.transforms.idColumn);
  if (toId) {
    throw new LoomError(
      `${describePlace(toId.place)}: an id cannot be changed. Remove the row, and append it under its new id.`,
    );
  }
  if (overwrite === "always")
    for (const { row, column, cell } of writes) draft.write(row, column, cell);
  else writeGuarded(draft, writes, overwrite);
  const places = new Map(writes.map(({ row, place }) => [row, place]));
  await admit(draft, places, { name: "the edit", hints: { notMissing }, onProgress, signal });
}

/** A run of `set` and `clear` edits, the first of which has the given number. */
export async function setCells(
  draft: Draft,
  edits: readonly EditOf<"set" | "clear">[],
  firstNumber: number,
  options: EditOptions,
): Promise<void> {
  const targets = edits.map(({ id, column }, index) => {
    const place: RowOrigin = { source: "The edits", unit: "item", line: firstNumber + index };
    draft.checkColumns([column], describePlace(place));
    return { row: draft.row(spellCell(id), describePlace(place)), column, place };
  });
  const records = edits.map((edit) => ({ [edit.column]: edit.op === "set" ? edit.value : null }));
  const { rows } = await readInput(draft, records, options);
  const writes = edits.map((edit, i) => ({
    ...targets[i],
    cell: rows[i].cells.get(edit.column) ?? "",
    was: edit.op === "set" ? edit.was : undefined,
  }));
  checkFormerCells(draft, writes);
  await writeCells(draft, writes, options);
}

export async function updateCells(
  draft: Draft,
  edit: EditOf<"update">,
  options: EditOptions,
): Promise<void> {
  const { table, rows } = await readInput(draft, edit.rows, options);
  const { idKey } = draft;
  draft.checkColumns(
    table.columns.filter((name) => name !== idKey),
    table.name,
  );
  const writes = rows.flatMap((given) => {
    const { place } = given;
    const row = draft.row(idOf(draft, given), describePlace(place));
    const cells = [...given.cells].filter(([column]) => column !== idKey);
    return cells.map(([column, cell]) => ({ row, column, cell, place }));
  });
  await writeCells(draft, writes, options);
}
