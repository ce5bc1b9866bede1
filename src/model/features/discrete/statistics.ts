import { uint32s } from "../../pool.js";
import { logGamma } from "../../special.js";
import type { DiscreteComponent } from "./component.js";

export function groupCountOf({ counts, alphas }: DiscreteComponent): number {
  return alphas.length > 0 ? counts.length / alphas.length : 0;
}

export function totalAlphaOf({ alphas, unseenAlpha }: DiscreteComponent): number {
  let total = unseenAlpha;
  for (let code = 0; code < alphas.length; code++) total += alphas[code];
  return total;
}

/** The sum of two tables of counts at [cell × groups + group]. The second may have more groups. */
export function combineCounts(
  first: Uint32Array,
  second: Uint32Array,
  cellCount: number,
): Uint32Array {
  const counts = second.slice();
  const [few, many] = [first.length / cellCount, second.length / cellCount];
  for (let cell = 0; cell < cellCount; cell++) {
    for (let group = 0; group < few; group++)
      counts[cell * many + group] += first[cell * few + group];
  }
  return counts;
}

/** The counts of these groups, in this order. */
export function selectCounts(
  counts: Uint32Array,
  cellCount: number,
  groups: ArrayLike<number>,
): Uint32Array {
  const groupCount = counts.length / cellCount;
  const selected = new Uint32Array(cellCount * groups.length);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let to = 0; to < groups.length; to++)
      selected[cell * groups.length + to] = counts[cell * groupCount + groups[to]];
  }
  return selected;
}

/** The level that most cells have, and their share of all. */
export function commonestLevel(component: DiscreteComponent): { code: number; share: number } {
  const { alphas, counts } = component;
  const groupCount = groupCountOf(component);
  let commonest = 0;
  let most = 0;
  let total = 0;
  for (let code = 0, at = 0; code < alphas.length; code++) {
    let cells = 0;
    for (const end = at + groupCount; at < end; at++) cells += counts[at];
    if (cells > most) commonest = code;
    most = Math.max(most, cells);
    total += cells;
  }
  return { code: commonest, share: most / (total || 1) };
}

/** The number of observed cells in each group. */
function groupTotalsOf(component: DiscreteComponent): Uint32Array {
  const { counts } = component;
  const totals = uint32s(groupCountOf(component));
  for (let start = 0; start < counts.length; start += totals.length) {
    for (let group = 0; group < totals.length; group++) totals[group] += counts[start + group];
  }
  return totals;
}

/** Σ log of alpha (alpha + 1) … (alpha + count − 1). Small counts share one logarithm. */
export function sumLogRising(
  alpha: number,
  counts: Uint32Array,
  start: number,
  end: number,
): number {
  let sum = 0;
  let product = 1;
  let large = 0;
  for (let index = start; index < end; index++) {
    const count = counts[index];
    if (count === 0) continue;
    if (count > 10) {
      sum += logGamma(alpha + count);
      large++;
      continue;
    }
    for (let i = 0; i < count; i++) product *= alpha + i;
    if (product > 1e100 || product < 1e-100) {
      sum += Math.log(product);
      product = 1;
    }
  }
  return sum + (product === 1 ? 0 : Math.log(product)) - (large > 0 ? large * logGamma(alpha) : 0);
}

export function discreteLogMarginal(component: DiscreteComponent): number {
  const { alphas, counts } = component;
  const totals = groupTotalsOf(component);
  let score = -sumLogRising(totalAlphaOf(component), totals, 0, totals.length);
  for (let code = 0; code < alphas.length; code++) {
    score += sumLogRising(alphas[code], counts, code * totals.length, (code + 1) * totals.length);
  }
  return score;
}
