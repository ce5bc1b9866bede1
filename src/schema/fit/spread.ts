import type { Profile } from "../survey/profile.js";

/** With fewer different values, their spacing says little. */
const LEAST_DISTINCT = 10;

/**
 * A width, far above the recording step, over which to spread a column's values, if one of them
 * recurs far more than the others. A mean filled into the gaps, or 1/3 written to 16 digits, would
 * otherwise make a group of almost no variance. The width is about that between close values.
 */
export function spreadOf(
  { cells, read, codes }: Profile,
  step: number,
  skipsZero: boolean,
): number | undefined {
  const listed = Array.from(cells, ([cell, count]) => ({ value: read(cell), count }))
    .filter(({ value }) => codes.every((code) => code.value !== value))
    .filter(({ value }) => !Number.isNaN(value) && !(skipsZero && value === 0))
    .sort((a, b) => a.value - b.value);
  const counts = Float64Array.from(listed, ({ count }) => count).sort();
  if (listed.length < 2) return undefined;
  const allRecur = listed.length < LEAST_DISTINCT && counts[0] >= 5;
  if (!allRecur && counts[counts.length - 1] < 5 * counts[(counts.length - 1) >> 1])
    return undefined;
  const gaps = Float64Array.from(listed.slice(1), ({ value }, index) => value - listed[index].value)
    .filter((gap) => gap > step / 2)
    .sort();
  const close = gaps[Math.floor(gaps.length / 10)] / (listed.length < LEAST_DISTINCT ? 100 : 1);
  const spread = Number(`1e${Math.floor(Math.log10(close))}`);
  return spread >= 100 * step ? spread : undefined;
}
