import {
  createFeatureTable,
  type FeatureTable,
  headOf,
  type StoredRow,
  writeRow,
} from "../../../model/feature-table.js";
import type { Random } from "../../../model/random.js";
import { Absorber } from "../../../sampler/absorber.js";
import { CellReader } from "./cell-reader.js";
import type { Complaints } from "./complaints.js";
import type { StreamModel } from "./ranges.js";

const BATCH_CELLS = 2 ** 16;

/** A row of a stream as it arrives. */
export interface IncomingRow {
  /** The internal id. */
  rowId: number;
  /** In the order of the stream's header. */
  cells: readonly string[];
  /** Its file and line. */
  where: () => string;
  /** Stands in for the cells when the row comes as features. */
  encoded?: StoredRow;
}

export interface PlacedRow extends Pick<IncomingRow, "rowId" | "cells"> {
  /** By kind. */
  groups: number[];
}

/** What takes a stream's rows. Each comes back once, in order. */
export interface Placer {
  /** Known by the time that any row comes back. */
  readonly model: StreamModel | undefined;
  place(rows: readonly IncomingRow[]): PlacedRow[] | Promise<PlacedRow[]>;
  /** The rows that are still held when the input ends. */
  end?(): Promise<PlacedRow[]>;
}

export interface StreamContext {
  header: readonly string[];
  random: Random;
  complaints: Complaints;
}

/** Learns from rows on top of a sample, and keeps none of them. */
export class Learner implements Placer {
  /** Whether columns that have had no values yet are still to be fitted. */
  isProvisional = false;
  /** Sees each batch before it is learned, and may refuse it. */
  check?: (rows: readonly IncomingRow[]) => void;
  private readonly reader: CellReader;
  private readonly absorber: Absorber;
  private readonly table: FeatureTable;
  /** The last `waiting` of these are in `table`, and have no groups yet. */
  private placed: PlacedRow[] = [];
  private waiting = 0;

  constructor(
    readonly model: StreamModel,
    { header, random, complaints }: StreamContext,
  ) {
    this.reader = new CellReader(model, header, complaints, () => this.absorb());
    const { features } = this.reader.transforms;
    this.absorber = new Absorber(features, model.sample, random);
    this.table = createFeatureTable(features, Math.ceil(BATCH_CELLS / (features.length || 1)));
  }

  place(rows: readonly IncomingRow[]): PlacedRow[] {
    const { reader, table } = this;
    this.check?.(rows);
    this.placed = [];
    for (const { rowId, cells, where, encoded } of rows) {
      const kept = encoded ? cells : reader.read(cells, where);
      if (!encoded && !this.isProvisional) reader.reportUnfitted();
      const { values, weight } = encoded ?? reader;
      // Rounding a weight takes a random number, so a weighted row must not share a batch by chance.
      if (weight !== undefined) this.absorb();
      table.rowIds[this.waiting] = rowId;
      writeRow(table, this.waiting++, values);
      this.placed.push({ rowId, cells: kept, groups: [] });
      if (weight !== undefined || this.waiting === table.rowCount) this.absorb(weight);
    }
    this.absorb();
    return this.placed;
  }

  private absorb(weight?: number): void {
    const { placed, waiting } = this;
    if (waiting === 0) return;
    const weights = weight === undefined ? undefined : Float64Array.of(weight);
    const { groupIds } = this.absorber.absorb({ ...headOf(this.table, waiting), weights });
    for (let row = 0; row < waiting; row++)
      placed[placed.length - waiting + row].groups = groupIds.map((ids) => ids[row]);
    this.waiting = 0;
  }
}
