import { countBelow } from "../../common/numbers.js";

/** A bin is one byte, and bin 0 holds the gaps. */
export const MOST_BINS = 256;
/** Longer inputs are cut at the quantiles of this many evenly spaced values. */
const SURVEYED_VALUES = 50_000;
/** The linear part takes a number as no further out than this quantile at either end. */
const WINSORISED = 0.002;

/** A number is in bin 1 + the count of `cuts` below it. */
export interface NumberBinning {
  cuts: Float64Array;
  low: number;
  high: number;
  /** The mean and standard deviation, once it is kept between `low` and `high`. */
  centre: number;
  spread: number;
}

/** The commonest level is in bin 1. Levels that were never seen count as gaps. */
export interface LevelBinning {
  binOfLevel: Uint8Array;
  binCount: number;
}

export type InputBinning = NumberBinning | LevelBinning;

/** What trees may split on. `values` are numbers or the codes of levels, and NaN for a gap. */
export interface BinnedInput {
  binning: InputBinning;
  values: Float64Array;
  bins: Uint8Array;
}

export const isLevels = (binning: InputBinning): binning is LevelBinning => "binOfLevel" in binning;

export function binCountOf(binning: InputBinning): number {
  return isLevels(binning) ? binning.binCount : binning.cuts.length + 2;
}

export function binOf(binning: InputBinning, value: number): number {
  if (Number.isNaN(value)) return 0;
  if (isLevels(binning)) return binning.binOfLevel[value] ?? 0;
  return 1 + countBelow(binning.cuts, value);
}

/** Cuts between distinct values, into bins of about equal counts. A heap gets a bin of its own. */
function cutsOf(sorted: Float64Array, binCount: number): Float64Array {
  const starts: number[] = [];
  for (let at = 0; at < sorted.length; at++) if (sorted[at] !== sorted[at - 1]) starts.push(at);
  const cuts: number[] = [];
  for (let next = 1, opened = 0; next < starts.length && cuts.length + 1 < binCount; next++) {
    const [start, end] = [starts[next], starts[next + 1] ?? sorted.length];
    const binsLeft = binCount - cuts.length;
    const isFull = (start + end) / 2 - opened > (sorted.length - opened) / binsLeft;
    if (!isFull && starts.length - next >= binsLeft) continue;
    const middle = sorted[start - 1] / 2 + sorted[start] / 2;
    cuts.push(middle < sorted[start] ? middle : sorted[start - 1]);
    opened = start;
  }
  return Float64Array.from(cuts);
}

function numberBinning(values: Float64Array, mostBins: number): NumberBinning {
  const stride = Math.ceil(values.length / SURVEYED_VALUES);
  const sorted = values.filter((value, row) => row % stride === 0 && !Number.isNaN(value)).sort();
  const outer = Math.floor(WINSORISED * sorted.length);
  const [low = 0, high = 0] = [sorted[outer], sorted[sorted.length - 1 - outer]];
  const kept = sorted.map((value) => Math.min(Math.max(value, low), high));
  const centre = kept.reduce((total, value) => total + value / kept.length, 0);
  // In units of the range, so that no square overflows.
  const range = high / 2 - low / 2 || 1;
  const squares = kept.reduce((total, value) => total + ((value / 2 - centre / 2) / range) ** 2, 0);
  const spread = 2 * (range * Math.sqrt(squares / kept.length)) || 1;
  return { cuts: cutsOf(sorted, mostBins - 1), low, high, centre, spread };
}

/** The rarest levels share the last bin. */
function levelBinning(codes: Float64Array): LevelBinning {
  const counts: number[] = [];
  for (const code of codes) if (!Number.isNaN(code)) counts[code] = (counts[code] ?? 0) + 1;
  const seen = counts.flatMap((_, code) => code).sort((a, b) => counts[b] - counts[a]);
  const binOfLevel = new Uint8Array(counts.length);
  seen.forEach((code, rank) => (binOfLevel[code] = Math.min(rank + 1, MOST_BINS - 1)));
  return { binOfLevel, binCount: Math.min(seen.length + 1, MOST_BINS) };
}

export function binInput(
  values: Float64Array,
  kind: "number" | "levels",
  mostBins = MOST_BINS,
): BinnedInput {
  const binning = kind === "levels" ? levelBinning(values) : numberBinning(values, mostBins);
  const bins = new Uint8Array(values.length);
  for (let row = 0; row < values.length; row++) bins[row] = binOf(binning, values[row]);
  return { binning, values, bins };
}
