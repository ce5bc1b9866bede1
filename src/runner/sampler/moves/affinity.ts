import { isDiscrete } from "../../../model/feature.js";
import type { ChainState } from "../state.js";

export const AFFINITY_ROWS = 1024;
const BINS = 6;
const X_LOG_X = Float64Array.from(
  { length: AFFINITY_ROWS + 1 },
  (_, count) => count * Math.log(count || 1),
);

const sketches = new WeakMap<ChainState, Uint8Array[]>();

/** A feature's first rows, as its commonest levels or its quartiles, with a bin for gaps. */
function sketchOf(state: ChainState, featureId: number): Uint8Array {
  const known = sketches.get(state) ?? [];
  sketches.set(state, known);
  if (known[featureId]) return known[featureId];
  const length = Math.min(AFFINITY_ROWS, state.observations.counted);
  const feature = state.features[featureId];
  if (isDiscrete(feature)) {
    return (known[featureId] = Uint8Array.from(
      state.cells.codes[featureId].subarray(0, length),
      (code) => Math.min(code + 1, BINS - 1),
    ));
  }
  const valueAt = state.observations.valuesOf(feature, featureId);
  const values = Float64Array.from({ length }, (_, row) => valueAt(row));
  const sorted = values.filter((x) => !Number.isNaN(x)).sort();
  const cuts = [1, 2, 3].map((quartile) => sorted[(quartile * sorted.length) >> 2]);
  return (known[featureId] = Uint8Array.from(values, (x) =>
    Number.isNaN(x) ? 0 : 1 + cuts.filter((cut) => x >= cut).length,
  ));
}

/**
 * A rough mutual information of two features, less its bias. It depends on the table alone, not on
 * the chain's state, so proposals may lean on it freely.
 */
export function affinity(state: ChainState, firstId: number, secondId: number): number {
  const first = sketchOf(state, firstId);
  const second = sketchOf(state, secondId);
  const joint = new Int32Array(BINS * BINS);
  for (let row = 0; row < first.length; row++) joint[first[row] * BINS + second[row]]++;
  let information = X_LOG_X[first.length];
  let [firstBins, secondBins] = [-1, -1];
  for (let i = 0; i < BINS; i++) {
    let [across, down] = [0, 0];
    for (let j = 0; j < BINS; j++) {
      across += joint[i * BINS + j];
      down += joint[j * BINS + i];
      information += X_LOG_X[joint[i * BINS + j]];
    }
    information -= X_LOG_X[across] + X_LOG_X[down];
    if (across > 0) firstBins++;
    if (down > 0) secondBins++;
  }
  state.work += 300 + 1.5 * first.length;
  return Math.max(0, information - (firstBins * secondBins) / 2) / (first.length || 1);
}
