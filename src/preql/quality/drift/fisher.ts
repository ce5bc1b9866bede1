import { logGamma } from "../../../model/special.js";

/** Of `total` rows, `count` have some mark. */
export interface MarkCount {
  count: number;
  total: number;
}

const logChoose = (n: number, k: number): number =>
  logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);

/**
 * Fisher's exact test, one-sided: the probability that the second set has at least this many of the
 * marks of both, if they fell at random. P(k) = C(n₂, k) C(n₁, marks − k) / C(n₁ + n₂, marks).
 */
export function chanceOfSoMany(first: MarkCount, second: MarkCount): number {
  const marks = first.count + second.count;
  const logAll = logChoose(first.total + second.total, marks);
  let chance = 0;
  for (let k = second.count; k <= Math.min(marks, second.total); k++)
    chance += Math.exp(logChoose(second.total, k) + logChoose(first.total, marks - k) - logAll);
  return Math.min(chance, 1);
}
