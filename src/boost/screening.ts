import { binCountOf, type BinnedInput, isLevels } from "./trees/binning.js";
import type { Lesson } from "./trees/lesson.js";

/** Numbers are screened in this many bins, on this many rows; the rarer classes count as one. */
const [COARSE_BINS, SCREENED_ROWS, MOST_CLASSES] = [8, 2000, 8];

/**
 * How much of the response one input explains alone: the sum of squares between its bins, of the
 * number or of the classes' indicators, less what so many bins would explain by chance.
 */
export function relevanceOf(
  { binning, bins }: BinnedInput,
  { rows, responses, classCount }: Pick<Lesson, "rows" | "responses" | "classCount">,
): number {
  const binCount = binCountOf(binning);
  const width = isLevels(binning) ? 1 : Math.ceil(binCount / COARSE_BINS);
  const outputs = Math.min(classCount || 1, MOST_CLASSES);
  const count = Math.min(rows.length, SCREENED_ROWS);
  const counts = new Float64Array(Math.ceil(binCount / width) + 1);
  const [sums, totals] = [new Float64Array(counts.length * outputs), new Float64Array(outputs)];
  let squares = 0;
  for (let at = 0; at < count; at++) {
    const bin = Math.ceil(bins[rows[at]] / width);
    const k = classCount > 0 ? Math.min(responses[at], outputs - 1) : 0;
    const amount = classCount > 0 ? 1 : responses[at];
    counts[bin]++;
    sums[bin * outputs + k] += amount;
    totals[k] += amount;
    squares += amount * amount;
  }
  const overall = totals.reduce((sum, total) => sum + total ** 2 / count, 0);
  const between = sums.reduce(
    (sum, own, at) => sum + (own ** 2 / counts[Math.floor(at / outputs)] || 0),
    0,
  );
  const filled = counts.filter((each) => each > 0).length;
  return between - overall - ((filled - 1) * (squares - overall)) / count;
}
