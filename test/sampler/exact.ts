// The exact posterior of a tiny table, from the models' sequential predictives. It shares no
// formula with the sampler, which works from marginal likelihoods and running statistics.
import type { PitmanYor } from "../../src/model/sample.js";
import { logGamma } from "../../src/model/special.js";

/** The probability of a component's cells in these rows, if they form one group. */
export type Evidence = (rows: number[]) => number;

export function partitionsOf(count: number): number[][] {
  if (count === 0) return [[]];
  return partitionsOf(count - 1).flatMap((labels) =>
    Array.from({ length: Math.max(-1, ...labels) + 2 }, (_, label) => [...labels, label]),
  );
}

const partsOf = (labels: number[]) =>
  [...new Set(labels)].map((label) => [...labels.keys()].filter((item) => labels[item] === label));

/** Labels renumbered in order of appearance. */
export const canonical = (labels: ArrayLike<number>) =>
  Array.from(labels, (label) => [...new Set(Array.from(labels))].indexOf(label)).join("");

export function seatingProbability({ alpha, discount }: PitmanYor, labels: number[]) {
  const sizes: number[] = [];
  return labels.reduce((product, label, seated) => {
    const weight = sizes[label] ? sizes[label] - discount : alpha + discount * sizes.length;
    sizes[label] = (sizes[label] ?? 0) + 1;
    return (product * weight) / (alpha + seated);
  }, 1);
}

const observed = (cells: number[], rows: number[]) =>
  rows.map((row) => cells[row]).filter((x) => !Number.isNaN(x));
const gammaRatio = (a: number, b: number) => Math.exp(logGamma(a) - logGamma(b));

export function urn(cells: number[], alphas: ArrayLike<number>, unseen = 0): Evidence {
  const total = Array.from(alphas).reduce((a, b) => a + b, unseen);
  return (rows) =>
    observed(cells, rows).reduce(
      (p, x, i, all) =>
        (p * (alphas[x] + all.slice(0, i).filter((y) => y === x).length)) / (total + i),
      1,
    );
}

export function poissonGamma(cells: number[], alpha: number, invBeta: number): Evidence {
  return (rows) => {
    let [p, shape, rate] = [1, alpha, invBeta];
    for (const x of observed(cells, rows)) {
      p *=
        (gammaRatio(shape + x, shape) / gammaRatio(x + 1, 1)) *
        (rate / (rate + 1)) ** shape *
        (rate + 1) ** -x;
      [shape, rate] = [shape + x, rate + 1];
    }
    return p;
  };
}

export function studentT(
  cells: number[],
  prior: { mu: number; kappa: number; sigmasq: number; nu: number },
): Evidence {
  return (rows) => {
    let { mu, kappa, nu } = prior;
    let [p, scale] = [1, prior.nu * prior.sigmasq];
    for (const x of observed(cells, rows)) {
      const spread = (scale * (kappa + 1)) / kappa;
      p *=
        (gammaRatio((nu + 1) / 2, nu / 2) / Math.sqrt(Math.PI * spread)) *
        (1 + (x - mu) ** 2 / spread) ** (-(nu + 1) / 2);
      scale += (kappa / (kappa + 1)) * (x - mu) ** 2;
      mu += (x - mu) / (kappa + 1);
      [kappa, nu] = [kappa + 1, nu + 1];
    }
    return p;
  };
}

export interface PairPrior {
  mu: ArrayLike<number>;
  kappa: number;
  sigma: ArrayLike<number>;
  nu: number;
}

function completePairs(pairs: number[][], prior: PairPrior) {
  let { kappa, nu } = prior;
  let [p, mx, my] = [1, prior.mu[0], prior.mu[1]];
  let [xx, xy, yy] = [nu * prior.sigma[0], nu * prior.sigma[1], nu * prior.sigma[3]];
  for (const [x, y] of pairs) {
    const [dx, dy, c, determinant] = [x - mx, y - my, kappa / (kappa + 1), xx * yy - xy * xy];
    const distance = (yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / determinant;
    p *=
      ((c * nu) / (2 * Math.PI * Math.sqrt(determinant))) * (1 + c * distance) ** (-(nu + 2) / 2);
    [xx, xy, yy] = [xx + c * dx * dx, xy + c * dx * dy, yy + c * dy * dy];
    [mx, my, kappa, nu] = [mx + dx / (kappa + 1), my + dy / (kappa + 1), kappa + 1, nu + 1];
  }
  return p;
}

/** A block of two. Each gap is integrated out by quadrature. */
export function bivariateT(xs: number[], ys: number[], prior: PairPrior): Evidence {
  const integrate = (pairs: number[][]): number => {
    const gapped = pairs.findIndex((pair) => pair.some(Number.isNaN));
    if (gapped < 0) return completePairs(pairs, prior);
    let sum = 0;
    for (let t = -5; t <= 5; t += 0.1) {
      const filled = pairs.with(
        gapped,
        pairs[gapped].map((x) => (Number.isNaN(x) ? Math.sinh(t) : x)),
      );
      sum += 0.1 * Math.cosh(t) * integrate(filled);
    }
    return sum;
  };
  return (rows) =>
    integrate(rows.map((row) => [xs[row], ys[row]]).filter((pair) => !pair.every(Number.isNaN)));
}

function kindWeight(labels: number[], clustering: PitmanYor, evidences: Evidence[]) {
  const parts = partsOf(labels);
  return evidences.reduce(
    (p, evidence) => parts.reduce((q, rows) => q * evidence(rows), p),
    seatingProbability(clustering, labels),
  );
}

export function normalized(weights: Iterable<[string, number]>) {
  const total = [...weights].reduce((sum, [, weight]) => sum + weight, 0);
  return new Map([...weights].map(([key, weight]) => [key, weight / total]));
}

/** States are keyed as "kind of each component|groups of kind 0|groups of kind 1…". */
export function exactPosterior(
  rowCount: number,
  evidences: Evidence[],
  topology: PitmanYor,
  clustering: PitmanYor,
  kindPartitions = partitionsOf(evidences.length),
) {
  return normalized(
    kindPartitions.flatMap((kinds) =>
      partsOf(kinds).reduce(
        (states, members) => {
          const own = members.map((member) => evidences[member]);
          const options = partitionsOf(rowCount).map(
            (labels) => [labels.join(""), kindWeight(labels, clustering, own)] as const,
          );
          return states.flatMap(([key, weight]) =>
            options.map(([groups, p]): [string, number] => [`${key}|${groups}`, weight * p]),
          );
        },
        [[kinds.join(""), seatingProbability(topology, kinds)]] as [string, number][],
      ),
    ),
  );
}

const BATCHES = 25;

/**
 * The worst gap between visit frequencies and the exact posterior, in standard errors from batch
 * means. It looks at every state of some weight, and at each part of the keys alone.
 */
export function worstDeviation(visits: string[], exact: Map<string, number>) {
  if (visits.some((key) => !exact.has(key))) return Infinity;
  const size = Math.floor(visits.length / BATCHES);
  const views = [
    (key: string) => key,
    (key: string) => key.split("|")[0],
    (key: string) => key.split("|")[1],
    (key: string) => String(new Set(key.split("|")[1]).size),
  ];
  let worst = 0;
  for (const view of views) {
    const expected = new Map<string, number>();
    for (const [key, p] of exact) expected.set(view(key), (expected.get(view(key)) ?? 0) + p);
    const seen = visits.map(view);
    for (const [key, p] of expected) {
      if (p < 0.02 || p > 0.999) continue;
      const shares = Array.from(
        { length: BATCHES },
        (_, batch) =>
          seen.slice(batch * size, (batch + 1) * size).filter((other) => other === key).length /
          size,
      );
      const mean = shares.reduce((a, b) => a + b) / BATCHES;
      const variance = shares.reduce((sum, share) => sum + (share - mean) ** 2, 0) / (BATCHES - 1);
      worst = Math.max(
        worst,
        Math.abs(mean - p) / Math.sqrt(Math.max(variance, (p * (1 - p)) / size) / BATCHES),
      );
    }
  }
  return worst;
}
