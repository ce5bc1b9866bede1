import { sum } from "../../common/numbers.js";
import type { Dataset, IngestedRows } from "../../dataset/dataset.js";
import { rowsInMemory } from "../../dataset/encode.js";
import { createFeatureTable, type FeatureTable, readCell } from "../../model/feature-table.js";
import { type Feature, isCount, isDiscrete, levelCountOf } from "../../model/feature.js";
import type { Assignments, Sample } from "../../model/sample.js";
import type { Transforms } from "../../schema/transforms.js";
import { demand } from "../../store/format-error.js";
import type { PackedRows } from "./content.js";
import { checkContentLength, checkTextLength } from "./envelope.js";

/** Cells are kept in texts of about this many characters, so that a pass need not hold them all. */
const PIECE_LENGTH = 2 ** 20;

function* cellPieces(rows: IngestedRows): Generator<Uint8Array<ArrayBuffer>> {
  const ids = rows.ids();
  let piece: string[] = [];
  let [row, length, total] = [0, 0, 0];
  for (const cells of rows.cellRows()) {
    const text = JSON.stringify([ids[row++], ...cells]);
    piece.push(text);
    length += text.length;
    if (length < PIECE_LENGTH && row < rows.rowCount) continue;
    const bytes = new TextEncoder().encode(`[${piece.join()}]`);
    checkTextLength(bytes.length);
    checkContentLength((total += bytes.length));
    yield bytes;
    [piece, length] = [[], 0];
  }
}

export function packRows(dataset: Dataset): PackedRows {
  const { rowIds, weights, columns } = dataset.table();
  const { edits, nextRowId, lines } = dataset.lineage();
  return {
    lineage: { edits, nextRowId, lines },
    rowIds,
    weights,
    columns,
    cells: [...cellPieces(dataset)],
    assignments: dataset.samples.map((_, index) => {
      const { groupIds, copies, latents } = dataset.assignments(index);
      return { groupIds, copies, latents: [...latents].sort(([a], [b]) => a - b) };
    }),
  } as PackedRows;
}

function canHold(feature: Feature, cell: number): boolean {
  if (Number.isNaN(cell)) return true;
  if (!isDiscrete(feature) && !isCount(feature)) return Number.isFinite(cell);
  return (
    Number.isSafeInteger(cell) && cell >= 0 && (isCount(feature) || cell < levelCountOf(feature))
  );
}

function tableOf({ rowIds, weights, columns }: PackedRows, features: Feature[]): FeatureTable {
  const rowCount = rowIds.length;
  const lengths = [...columns, weights ?? rowIds].map(({ length }) => length);
  demand(
    columns.length === features.length && lengths.every((length) => length === rowCount),
    "its columns differ in length",
  );
  demand(rowIds.every(Number.isSafeInteger), "a row has no number");
  demand(!weights?.some((weight) => !(weight >= 0 && weight < Infinity)), "a row has no weight");
  const table = createFeatureTable(features, rowCount);
  table.rowIds.set(rowIds);
  table.columns.forEach((column, id) => {
    column.set(columns[id]);
    for (let row = 0; row < rowCount; row++)
      demand(canHold(features[id], readCell(column, row)), "a cell does not fit its column");
  });
  return { ...table, ...(weights && { weights }) };
}

function* rowsIn(pieces: Uint8Array[], width: number): Generator<string[]> {
  const isRow = (row: unknown): boolean =>
    Array.isArray(row) && row.length === width && row.every((cell) => typeof cell === "string");
  for (const piece of pieces) {
    checkTextLength(piece.length);
    const rows: unknown = JSON.parse(new TextDecoder().decode(piece));
    demand(Array.isArray(rows) && rows.every(isRow), "a row does not have the table's columns");
    yield* rows as string[][];
  }
}

export function unpackRows(packed: PackedRows, transforms: Transforms): IngestedRows {
  const table = tableOf(packed, transforms.features);
  const width = 1 + transforms.columns.length;
  const ids = Array.from(rowsIn(packed.cells, width), ([id]) => id);
  demand(ids.length === table.rowCount, "it lacks the cells of some rows");
  function* cellRows(): Generator<string[]> {
    for (const row of rowsIn(packed.cells, width)) yield row.slice(1);
  }
  return rowsInMemory(transforms, table, ids, packed.lineage, cellRows);
}

/** Each group must have as many entries as it counts. */
export function unpackAssignments(
  { assignments, rowIds: { length: rowCount } }: PackedRows,
  { kinds }: Sample,
  index: number,
): Assignments {
  const fault = "a sample's groups are not those of the rows";
  demand(assignments[index]?.groupIds.length === kinds.length, fault);
  const { groupIds, copies, latents } = assignments[index];
  demand(!copies || (copies.length === rowCount && copies.every((count) => count >= 0)), fault);
  const entryCount = copies ? sum(copies.map((count) => count || 1)) : rowCount;
  demand(
    [...groupIds, ...latents.map(([, values]) => values)].every(
      ({ length }) => length === entryCount,
    ),
    fault,
  );
  kinds.forEach(({ groupSizes }, kind) => {
    const left = groupSizes.slice();
    groupIds[kind].forEach((group, entry) => {
      demand(group >= 0 && group < Math.max(left.length, 1), fault);
      if (copies?.[entry] !== 0) left[group]--;
    });
    demand(
      left.every((size) => size === 0),
      fault,
    );
  });
  return { groupIds, ...(copies && { copies }), latents: new Map(latents) };
}
