import { type FeatureRow, type FeatureTable, readCell } from "../feature-table.js";
import type { Feature } from "../feature.js";
import { admitted, holds, type Known, logPenaltyOf } from "./known.js";

/** Enough to spread the cost of a kernel call, and few enough for the scores to stay in cache. */
export const BATCH_ROWS = 32;

/** Rows that are scored together. An event applies to the rows that have no value in its place. */
export interface Batch {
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
}

export function batchOf({ values, events }: Known): Batch {
  const mayHave = (id: number): boolean => !Number.isNaN(values[id]);
  return { rowCount: 1, width: values.length, values, events, scaled: false, mayHave };
}

export function rowOf({ values, width }: Batch, row: number): FeatureRow {
  return values.subarray(row * width, (row + 1) * width);
}

/** Holds some of a table's rows at a time, each together with what is known of them all. */
export class TableBatch implements Batch {
  rowCount = 0;
  readonly width: number;
  readonly values: Float64Array;
  readonly events: Known["events"];
  /** Those that the rows add to what is known. */
  featureIds: number[] = [];
  /** By row; without that of what is known. */
  readonly logPenalties = new Float64Array(BATCH_ROWS);
  private readonly isLoaded: Uint8Array;

  constructor(
    private readonly features: readonly Feature[],
    private readonly known: Known,
    readonly scaled = false,
  ) {
    this.width = features.length;
    this.events = known.events;
    this.isLoaded = new Uint8Array(this.width);
    this.values = new Float64Array(BATCH_ROWS * this.width);
    for (let row = 0; row < BATCH_ROWS; row++) this.values.set(known.values, row * this.width);
  }

  mayHave(featureId: number): boolean {
    return this.isLoaded[featureId] === 1 || !Number.isNaN(this.known.values[featureId]);
  }

  /** Takes the features `featureIds` of up to BATCH_ROWS rows. */
  load(table: FeatureTable, rows: ArrayLike<number>, featureIds: Iterable<number>): this {
    const { values, width, logPenalties } = this;
    for (const id of this.featureIds) {
      this.isLoaded[id] = 0;
      for (let row = 0; row < this.rowCount; row++) values[row * width + id] = NaN;
    }
    this.rowCount = rows.length;
    this.featureIds = [];
    logPenalties.fill(0);
    for (const id of featureIds) {
      const feature = this.features[id];
      const column = table.columns[id];
      const fixed = this.known.values[id];
      const event = this.events.get(id);
      let isAdded = false;
      for (let row = 0; row < rows.length; row++) {
        const value = readCell(column, rows[row]);
        if (Number.isNaN(value)) continue;
        const standIn = admitted(feature, value);
        if (!Number.isNaN(fixed)) {
          if (standIn !== fixed) logPenalties[row] = -Infinity;
          continue;
        }
        const penalty =
          event && !holds(event, standIn) ? -Infinity : logPenaltyOf(feature, value, standIn);
        logPenalties[row] += penalty;
        if (penalty === -Infinity) continue;
        values[row * width + id] = standIn;
        isAdded = true;
      }
      if (!isAdded) continue;
      this.featureIds.push(id);
      this.isLoaded[id] = 1;
    }
    return this;
  }

  /** What is known of one row, in arrays of its own. */
  knownOf(row: number): Known {
    const values = this.values.slice(row * this.width, (row + 1) * this.width);
    const featureIds = this.featureIds.filter((id) => !Number.isNaN(values[id]));
    return { values, events: this.events, featureIds, logPenalty: this.logPenalties[row] };
  }
}

/** The positions 0 to `count` − 1, a batch at a time. */
export function* batchesOf(count: number): Generator<number[]> {
  for (let first = 0; first < count; first += BATCH_ROWS) {
    const rows: number[] = [];
    for (let row = first; row < Math.min(first + BATCH_ROWS, count); row++) rows.push(row);
    yield rows;
  }
}
