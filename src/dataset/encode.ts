import { LoomError } from "../common/errors.js";
import type { Lineage } from "../common/lineage.js";
import { once } from "../common/once.js";
import {
  createFeatureTable,
  type FeatureTable,
  placeRow,
  type StoredRow,
  storedRowsIn,
} from "../model/feature-table.js";
import { CellError } from "../schema/errors.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Transforms } from "../schema/transforms.js";
import type { IngestedRows } from "./dataset.js";
import { TareCounter } from "./tares.js";

/** A row as the user knows it. */
export interface SourceRow {
  /** The internal id. */
  id: number;
  userId: string;
  /** In the order of the transforms' columns. */
  cells: readonly string[];
}

export interface EncodedRow extends SourceRow, StoredRow {}

/** Where encoded rows go, one at a time. A row's `values` are overwritten by the next. */
export interface RowSink {
  add(row: EncodedRow): void;
}

/** The position of the id column, or −1. */
export function idIndexOf({ columns, idColumn }: Transforms): number {
  return columns.findIndex(({ name }) => name === idColumn);
}

/** A row of a table that has not been edited. */
export function plainRow(cells: readonly string[], position: number, idIndex: number): SourceRow {
  return { id: position, userId: idIndex < 0 ? String(position) : cells[idIndex], cells };
}

/** Adds the place of a bad cell to its error. */
export function atRow(place: () => string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw error instanceof CellError ? new LoomError(`${place()}: ${error.message}`) : error;
  }
}

/** Throws a CellError for a cell that its column cannot hold. */
export function rowEncoder(transforms: Transforms): (row: SourceRow) => EncodedRow {
  const codec = new TableCodec(transforms);
  const header = transforms.columns.map(({ name }) => name);
  const read = codec.reader(header);
  const weigh = transforms.weighting && codec.weigher(header);
  const values = codec.blankRow();
  return ({ id, userId, cells }) => {
    read(cells, values);
    return { id, userId, cells, values, weight: weigh?.(cells) };
  };
}

function* sourceRowsOf(rows: IngestedRows): Generator<SourceRow> {
  const { rowIds } = rows.table();
  const ids = rows.ids();
  let position = 0;
  for (const cells of rows.cellRows()) {
    yield { id: rowIds[position], userId: ids[position], cells };
    position++;
  }
}

export function* encodedRowsOf(rows: IngestedRows): Generator<EncodedRow> {
  const stored = storedRowsIn(rows.table());
  for (const row of sourceRowsOf(rows)) yield { ...row, ...stored.next().value };
}

/** Gathers a known number of rows in memory. */
export class RowCollector implements RowSink {
  readonly table;
  private readonly ids: string[] = [];

  constructor(
    private readonly transforms: Transforms,
    rowCount: number,
  ) {
    this.table = createFeatureTable(transforms.features, rowCount);
  }

  add(row: EncodedRow): void {
    placeRow(this.table, this.ids.length, row);
    this.ids.push(row.userId);
  }

  /** The cells are the caller's to keep, since they may be many and have a cheaper source. */
  finish(lineage: Lineage, cellRows: IngestedRows["cellRows"]): IngestedRows {
    return rowsInMemory(this.transforms, this.table, this.ids, lineage, cellRows);
  }
}

export function rowsInMemory(
  transforms: Transforms,
  table: FeatureTable,
  ids: readonly string[],
  lineage: Lineage,
  cellRows: IngestedRows["cellRows"],
): IngestedRows {
  const { features } = transforms;
  return {
    transforms,
    features,
    rowCount: table.rowCount,
    lineage: () => lineage,
    table: () => table,
    ids: () => ids,
    cellRows,
    tares: once(() => {
      const counter = new TareCounter(features);
      for (const { values } of storedRowsIn(table)) counter.add(values);
      return counter.tares();
    }),
  };
}
