import { type Feature, isDiscrete } from "../model/feature.js";
import type { Cells } from "../model/features/feature-model.js";
import type { Component } from "../model/features/registry.js";
import { featureIdsOf } from "../model/sample.js";
import { WorkMeter } from "./cost.js";
import { Observations } from "./observations.js";
import { TUNING } from "./tuning.js";

/** Each feature is cut into this many bins, the first of them for gaps. */
const BINS = 6;
/** The quantiles that part a number's bins. Its ends get small ones, as much that matters happens there. */
const CUTS = [0.1, 0.35, 0.65, 0.9];
/** Up to this many features, every pair's information is cached. */
const MOST_CACHED = 400;

/**
 * Rough pairwise dependence between features, from their first rows in a few bins. It depends on
 * the table alone, so a proposal may lean on it freely and a checkpoint need not hold it.
 */
export class Dependence {
  private readonly sketches: Uint8Array[] = [];
  private readonly joint = new Int32Array(BINS * BINS);
  private readonly xLogX = Float64Array.from(
    { length: TUNING.start.dependenceRows + 1 },
    (_, count) => count * Math.log(count || 1),
  );
  private pairs?: Float32Array;

  constructor(
    private readonly features: Feature[],
    private readonly observations: Observations,
    private readonly cells: Cells,
    private readonly meter: WorkMeter,
  ) {}

  /** How many rows it is judged on. */
  get rowCount(): number {
    return Math.min(TUNING.start.dependenceRows, this.observations.counted);
  }

  /** The information that chance alone seldom reaches. */
  get noise(): number {
    return 6 / this.rowCount;
  }

  /** Two features' mutual information less its bias, in nats a row. */
  information(oneId: number, otherId: number): number {
    const count = this.features.length;
    const [low, high] = [Math.min(oneId, otherId), Math.max(oneId, otherId)];
    const measure = (): number =>
      Math.fround(Math.max(0, this.excess(low, high).nats) / (this.rowCount || 1));
    // The work must not depend on what is cached, which a resumed chain has lost.
    this.meter.dependence(count > MOST_CACHED ? this.rowCount : 0);
    if (count > MOST_CACHED) return measure();
    const pairs = (this.pairs ??= new Float32Array(count * count).fill(-1));
    const pair = low * count + high;
    if (pairs[pair] < 0) pairs[pair] = measure();
    return pairs[pair];
  }

  /** That of the closest pair of two components' members; of a few of them on a wide table. */
  between(one: Component, other: Component): number {
    const most = this.features.length > MOST_CACHED ? 2 : Infinity;
    let strongest = 0;
    for (const oneId of featureIdsOf(one).slice(0, most))
      for (const otherId of featureIdsOf(other).slice(0, most))
        strongest = Math.max(strongest, this.information(oneId, otherId));
    return strongest;
  }

  /** The G test of independence as a z score: (G − df) / √(2 df). */
  significance(oneId: number, otherId: number): number {
    const { nats, degrees } = this.excess(oneId, otherId);
    this.meter.dependence(this.rowCount);
    return degrees > 0 ? nats / Math.sqrt(degrees / 2) : 0;
  }

  /** (G − df) / 2: the nats that two features share beyond what independent ones would. */
  private excess(oneId: number, otherId: number): { nats: number; degrees: number } {
    const [first, second] = [this.sketch(oneId), this.sketch(otherId)];
    const [joint, xLogX] = [this.joint.fill(0), this.xLogX];
    for (let row = 0; row < first.length; row++) joint[first[row] * BINS + second[row]]++;
    let information = xLogX[first.length];
    let [firstBins, secondBins] = [-1, -1];
    for (let i = 0; i < BINS; i++) {
      let [across, down] = [0, 0];
      for (let j = 0; j < BINS; j++) {
        across += joint[i * BINS + j];
        down += joint[j * BINS + i];
        information += xLogX[joint[i * BINS + j]];
      }
      information -= xLogX[across] + xLogX[down];
      if (across > 0) firstBins++;
      if (down > 0) secondBins++;
    }
    const degrees = firstBins * secondBins;
    return { nats: information - degrees / 2, degrees };
  }

  /** A feature's first rows, as its commonest levels or between quantiles, with a bin for gaps. */
  private sketch(featureId: number): Uint8Array {
    const { sketches, rowCount } = this;
    if (sketches[featureId]) return sketches[featureId];
    const feature = this.features[featureId];
    const sketch = (sketches[featureId] = new Uint8Array(rowCount));
    if (isDiscrete(feature)) {
      const codes = this.cells.codes[featureId];
      for (let row = 0; row < rowCount; row++) sketch[row] = Math.min(codes[row] + 1, BINS - 1);
      return sketch;
    }
    const valueAt = this.observations.valuesOf({ ...feature, step: 0 }, featureId);
    const values = new Float64Array(rowCount).map((_, row) => valueAt(row));
    const sorted = values.filter((x) => !Number.isNaN(x)).sort();
    const cuts = CUTS.map((share) => sorted[Math.floor(share * sorted.length)]);
    for (let row = 0; row < rowCount; row++) {
      if (!Number.isNaN(values[row]))
        sketch[row] = cuts.reduce((bin, cut) => bin + +(values[row] > cut), 1);
    }
    return sketch;
  }
}
