import {
  type FeatureColumn,
  type FeatureRow,
  type FeatureTable,
  readCell,
} from "../feature-table.js";
import { type Feature, isReal } from "../feature.js";
import { admitted, holds, type Known, logPenaltyOf, rangeOf } from "./known.js";

/** Enough to spread the cost of a kernel call, and few enough for the scores to stay in cache. */
export const BATCH_ROWS = 128;

/** Rows that are scored together. An event applies to the rows that have no value in its place. */
export interface ScoringBatch {
  rowCount: number;
  /** The number of features. */
  width: number;
  /** At [row × width + feature id]. */
  values: Float64Array;
  events: Known["events"];
  /** Divides each density by its peak in the group. */
  scaled: boolean;
  /** False only if no row has a value for the feature. */
  mayHave(featureId: number): boolean;
  /** Writes the rows' values of a feature from `start` on, where there is room for BATCH_ROWS. */
  copyColumn(featureId: number, into: Float64Array, start: number): void;
}

export function batchOf({ values, events }: Known): ScoringBatch {
  const mayHave = (id: number): boolean => !Number.isNaN(values[id]);
  const copyColumn: ScoringBatch["copyColumn"] = (id, into, start) =>
    void (into[start] = values[id]);
  return {
    rowCount: 1,
    width: values.length,
    values,
    events,
    scaled: false,
    mayHave,
    copyColumn,
  };
}

export function rowOf({ values, width }: ScoringBatch, row: number): FeatureRow {
  return values.subarray(row * width, (row + 1) * width);
}

/** Holds some of a table's rows at a time, each together with what is known of them all. */
export class TableBatch implements ScoringBatch {
  rowCount = 0;
  readonly width: number;
  readonly events: Known["events"];
  /** Those that the rows add to what is known. */
  featureIds: number[] = [];
  /** By row; without that of what is known. */
  readonly logPenalties = new Float64Array(BATCH_ROWS);
  private readonly isLoaded: Uint8Array;
  /** By feature id, for those that have been loaded. */
  private readonly columns: (Float64Array | undefined)[];
  private spare = new Float64Array(0);
  private byRow: Float64Array = new Float64Array(0);
  private isByRowStale = true;

  constructor(
    private readonly features: readonly Feature[],
    private readonly known: Known,
    readonly scaled = false,
  ) {
    this.width = features.length;
    this.events = known.events;
    this.isLoaded = new Uint8Array(this.width);
    this.columns = new Array<undefined>(this.width).fill(undefined);
  }

  /** Laid out when it is first wanted, as the kernels read columns. */
  get values(): Float64Array {
    const { rowCount, width } = this;
    if (!this.isByRowStale) return this.byRow;
    if (this.byRow.length < rowCount * width) this.byRow = new Float64Array(rowCount * width);
    const { byRow } = this;
    for (let row = 0; row < rowCount; row++) byRow.set(this.known.values, row * width);
    for (const id of this.featureIds) {
      const column = this.columnOf(id);
      for (let row = 0; row < rowCount; row++) byRow[row * width + id] = column[row];
    }
    this.isByRowStale = false;
    return byRow;
  }

  mayHave(featureId: number): boolean {
    return this.isLoaded[featureId] === 1 || !Number.isNaN(this.known.values[featureId]);
  }

  copyColumn(featureId: number, into: Float64Array, start: number): void {
    if (this.isLoaded[featureId]) into.set(this.columnOf(featureId), start);
    else into.fill(this.known.values[featureId], start, start + this.rowCount);
  }

  /** Takes the features `featureIds` of up to BATCH_ROWS rows. */
  load(table: FeatureTable, rows: ArrayLike<number>, featureIds: Iterable<number>): this {
    for (const id of this.featureIds) this.isLoaded[id] = 0;
    this.rowCount = rows.length;
    this.featureIds = [];
    this.isByRowStale = true;
    this.logPenalties.fill(0);
    for (const id of featureIds) {
      if (!this.loadColumn(id, table.columns[id], rows)) continue;
      this.featureIds.push(id);
      this.isLoaded[id] = 1;
    }
    return this;
  }

  /** Hides some features from `action`. */
  without(featureIds: readonly number[], action: () => void): void {
    const hidden = featureIds.filter((id) => this.isLoaded[id]);
    const { values, width, rowCount } = this;
    const show = (isShown: boolean): void => {
      for (const id of hidden) {
        const column = this.columnOf(id);
        this.isLoaded[id] = Number(isShown);
        for (let row = 0; row < rowCount; row++)
          values[row * width + id] = isShown ? column[row] : NaN;
      }
    };
    show(false);
    action();
    show(true);
  }

  /** What is known of one row, in arrays of its own. */
  knownOf(row: number): Known {
    const values = this.values.slice(row * this.width, (row + 1) * this.width);
    const featureIds = this.featureIds.filter((id) => !Number.isNaN(values[id]));
    return { values, events: this.events, featureIds, logPenalty: this.logPenalties[row] };
  }

  /** Columns are cut from larger arrays, as making a typed array costs as much as filling many. */
  private columnOf(id: number): Float64Array {
    const column = this.columns[id];
    if (column && column.length >= this.rowCount) return column;
    const { rowCount } = this;
    if (this.spare.length < rowCount)
      this.spare = new Float64Array(rowCount * Math.min(this.width, 32));
    const { spare } = this;
    this.spare = spare.subarray(rowCount);
    return (this.columns[id] = spare.subarray(0, rowCount));
  }

  /** Whether any row adds to what is known. */
  private loadColumn(id: number, from: FeatureColumn, rows: ArrayLike<number>): boolean {
    const { logPenalties } = this;
    const feature = this.features[id];
    const column = this.columnOf(id);
    const fixed = this.known.values[id];
    const event = this.events.get(id);
    const isOpen = Number.isNaN(fixed) && !event;
    const isContinuous = isReal(feature);
    const { low, high } = rangeOf(feature);
    let isAdded = false;
    for (let row = 0; row < rows.length; row++) {
      const value = (column[row] = readCell(from, rows[row]));
      if (isOpen && value >= low && value <= high && (isContinuous || Number.isInteger(value))) {
        isAdded = true;
        continue;
      }
      if (Number.isNaN(value)) continue;
      const standIn = admitted(feature, value);
      if (!Number.isNaN(fixed)) {
        if (standIn !== fixed) logPenalties[row] = -Infinity;
        continue;
      }
      const penalty =
        event && !holds(event, standIn) ? -Infinity : logPenaltyOf(feature, value, standIn);
      logPenalties[row] += penalty;
      column[row] = penalty === -Infinity ? NaN : standIn;
      isAdded ||= penalty > -Infinity;
    }
    return isAdded;
  }
}

/** The positions 0 to `count` − 1, a batch at a time. */
export function* batchesOf(count: number, size = BATCH_ROWS): Generator<number[]> {
  for (let first = 0; first < count; first += size) {
    const rows: number[] = [];
    for (let row = first; row < Math.min(first + size, count); row++) rows.push(row);
    yield rows;
  }
}
