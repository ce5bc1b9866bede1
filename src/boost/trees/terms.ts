import { type InputBinning, binCountOf, isLevels } from "./binning.js";

/** A row has at most this many terms of one input that are not 0. */
export const SLOTS_PER_INPUT = 2;
/** Rarer levels are left to the trees. */
const MOST_LEVEL_TERMS = 24;

/** The rows of a sparse design matrix: each slot names a term and gives its amount. */
export interface Slots {
  terms: Int32Array;
  amounts: Float32Array;
}

export const termCountOf = (binning: InputBinning): number =>
  isLevels(binning) ? Math.min(binning.binCount, MOST_LEVEL_TERMS) : 3;

/**
 * Writes one input's terms of the linear part, which are numbered from `first`, and gives the number
 * after its last. A number has its standard score and its rank, which together can bend as a
 * logarithm does, or else the mark of a gap. A level has its own mark.
 */
export function writeTerms(
  binning: InputBinning,
  value: number,
  bin: number,
  first: number,
  { terms, amounts }: Slots,
  slot: number,
): number {
  terms[slot] = terms[slot + 1] = first;
  amounts[slot] = amounts[slot + 1] = 0;
  if (isLevels(binning)) {
    if (bin < MOST_LEVEL_TERMS) [terms[slot], amounts[slot]] = [first + bin, 1];
  } else if (bin === 0) amounts[slot] = 1;
  else {
    const { low, high, centre, spread } = binning;
    terms[slot] = first + 1;
    amounts[slot] = Math.min(Math.max(value, low), high) / spread - centre / spread;
    terms[slot + 1] = first + 2;
    amounts[slot + 1] = (2 * bin) / binCountOf(binning) - 1;
  }
  return first + termCountOf(binning);
}
