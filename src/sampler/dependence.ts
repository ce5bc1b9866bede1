import { isDiscrete } from "../model/feature.js";
import type { ChainState } from "./state.js";

const AFFINITY_ROWS = 1024;
const BINS = 6;
const X_LOG_X = Float64Array.from(
  { length: AFFINITY_ROWS + 1 },
  (_, count) => count * Math.log(count || 1),
);

/** Up to this many features, every pair's affinity is remembered. */
const MOST_REMEMBERED = 400;

const sketches = new WeakMap<ChainState, Uint8Array[]>();
const remembered = new WeakMap<ChainState, Float32Array>();
const joint = new Int32Array(BINS * BINS);

/** How many rows dependence is judged on. */
export function affinityRows(state: ChainState): number {
  return Math.min(AFFINITY_ROWS, state.observations.counted);
}

/** A feature's first rows, as its commonest levels or its quartiles, with a bin for gaps. */
function sketchOf(state: ChainState, featureId: number): Uint8Array {
  const known = sketches.get(state) ?? [];
  sketches.set(state, known);
  if (known[featureId]) return known[featureId];
  const length = affinityRows(state);
  const feature = state.features[featureId];
  const sketch = (known[featureId] = new Uint8Array(length));
  if (isDiscrete(feature)) {
    const codes = state.cells.codes[featureId];
    for (let row = 0; row < length; row++) sketch[row] = Math.min(codes[row] + 1, BINS - 1);
    return sketch;
  }
  const valueAt = state.observations.valuesOf(feature, featureId);
  const values = new Float64Array(length).map((_, row) => valueAt(row));
  const sorted = values.filter((x) => !Number.isNaN(x)).sort();
  const [low, middle, high] = [1, 2, 3].map((quartile) => sorted[(quartile * sorted.length) >> 2]);
  for (let row = 0; row < length; row++) {
    const x = values[row];
    if (!Number.isNaN(x)) sketch[row] = 1 + +(x >= low) + +(x >= middle) + +(x >= high);
  }
  return sketch;
}

/** The nats that two features share beyond what independent ones would, and the degrees of freedom. */
function excessOf(state: ChainState, oneId: number, otherId: number): [number, number] {
  const [first, second] = [sketchOf(state, oneId), sketchOf(state, otherId)];
  joint.fill(0);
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
  return [information - (firstBins * secondBins) / 2, firstBins * secondBins];
}

/** Two features' dependence, in standard deviations of what independent ones show. */
export function significance(state: ChainState, oneId: number, otherId: number): number {
  const [excess, degrees] = excessOf(state, oneId, otherId);
  state.work += 300 + affinityRows(state);
  return degrees > 0 ? excess / Math.sqrt(degrees / 2) : 0;
}

/** The affinity that chance alone seldom reaches. */
export function chanceAffinity(state: ChainState): number {
  return 6 / affinityRows(state);
}

/**
 * A rough mutual information of two features, less its bias. It depends on the table alone, not on
 * the chain's state, so proposals may lean on it freely.
 */
export function affinity(state: ChainState, oneId: number, otherId: number): number {
  const count = state.features.length;
  const [low, high] = [Math.min(oneId, otherId), Math.max(oneId, otherId)];
  const measure = (): number =>
    Math.fround(Math.max(0, excessOf(state, low, high)[0]) / (affinityRows(state) || 1));
  // The work must not depend on what is remembered, which a resumed chain has lost.
  state.work += count > MOST_REMEMBERED ? 300 + affinityRows(state) : 40;
  if (count > MOST_REMEMBERED) return measure();
  let pairs = remembered.get(state);
  if (!pairs) remembered.set(state, (pairs = new Float32Array(count * count).fill(-1)));
  const pair = low * count + high;
  if (pairs[pair] < 0) pairs[pair] = measure();
  return pairs[pair];
}
