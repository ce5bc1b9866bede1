import { drawHyperprior, type Hyperprior, type ProcessHyperpriors } from "./hyperprior.js";
import { metropolis } from "./metropolis.js";
import { int32s } from "./pool.js";
import type { Random } from "./random.js";
import type { PitmanYor } from "./sample.js";
import { logRising } from "./special.js";

export type ProcessPriors = Record<keyof PitmanYor, Hyperprior>;

export function processPriors(given: ProcessHyperpriors = {}): ProcessPriors {
  return {
    alpha: given.alpha ?? { family: "logNormal", median: 1, logDeviation: 1.5 },
    discount: given.discount ?? { family: "beta", alpha: 1, beta: 6 },
  };
}

export function drawProcess(priors: ProcessPriors, random: Random): PitmanYor {
  return {
    alpha: Math.max(drawHyperprior(priors.alpha, random), 1e-10),
    discount: drawHyperprior(priors.discount, random),
  };
}

/** The log probability of a partition into parts of these sizes, none of them empty. */
export function logPartitionPrior(
  { alpha, discount }: PitmanYor,
  sizes: ArrayLike<number>,
): number {
  let score = 0;
  let total = 0;
  for (let part = 0; part < sizes.length; part++) {
    score += Math.log(alpha + discount * part) + logRising(1 - discount, sizes[part] - 1);
    total += sizes[part];
  }
  return score - logRising(alpha, total);
}

export function moveProcess(
  process: PitmanYor,
  priors: ProcessPriors,
  sizes: ArrayLike<number>,
  random: Random,
): PitmanYor {
  const score = (proposed: PitmanYor): number =>
    proposed.discount < 1 ? logPartitionPrior(proposed, sizes) : -Infinity;
  return metropolis(process, priors, [["alpha"], ["discount"]], score, sizes.length, random);
}

/** Seats `items` in turn by the Chinese restaurant process, into `parts`. Returns the sizes. */
export function drawPartition(
  { alpha, discount }: PitmanYor,
  items: Int32Array,
  parts: Int32Array,
  random: Random,
): number[] {
  const sizes: number[] = [];
  // A part's weight, size − discount, is 1 − discount plus 1 for each member after its first.
  const followers = int32s(items.length);
  for (let seated = 0; seated < items.length; seated++) {
    const followerCount = seated - sizes.length;
    const draw = (random.uint32() / 2 ** 32) * (seated + alpha);
    let part =
      draw < followerCount
        ? followers[draw | 0]
        : Math.floor((draw - followerCount) / (1 - discount));
    if (part >= sizes.length) part = sizes.push(0) - 1;
    else followers[followerCount] = part;
    sizes[part]++;
    parts[items[seated]] = part;
  }
  return sizes;
}
