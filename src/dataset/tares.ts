import type { FeatureRow } from "../model/feature-table.js";
import { type Feature, isReal } from "../model/feature.js";

/** Only codes and counts below this can enter the tare. Frequent levels have the low codes. */
const TRACKED_VALUES = 256;

/** Finds the tare row: each discrete feature's mode, where that covers over half of the rows. */
export class TareCounter {
  private readonly discreteCount: number;
  private readonly counts: Float64Array;
  private rowCount = 0;

  constructor(private readonly features: readonly Feature[]) {
    this.discreteCount = features.filter((feature) => !isReal(feature)).length;
    this.counts = new Float64Array(this.discreteCount * TRACKED_VALUES);
  }

  add(row: FeatureRow): void {
    const { counts, discreteCount } = this;
    for (let id = 0; id < discreteCount; id++) {
      if (row[id] < TRACKED_VALUES) counts[row[id] * discreteCount + id]++;
    }
    this.rowCount++;
  }

  /** One tare row, or none when no feature has such a mode. */
  tares(): FeatureRow[] {
    const tare = new Float64Array(this.features.length).fill(NaN);
    this.counts.forEach((count, index) => {
      if (2 * count <= this.rowCount) return;
      tare[index % this.discreteCount] = Math.floor(index / this.discreteCount);
    });
    return tare.every(Number.isNaN) ? [] : [tare];
  }
}
