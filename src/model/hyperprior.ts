import type { Random } from "./random.js";

/** A distribution over one parameter. Inference leaves a "fixed" one alone. */
export type Hyperprior =
  | { family: "fixed"; value: number }
  | { family: "normal"; mean: number; deviation: number }
  | { family: "logNormal"; median: number; logDeviation: number }
  | { family: "gamma"; shape: number; rate: number }
  | { family: "inverseGamma"; shape: number; scale: number }
  | { family: "beta"; alpha: number; beta: number };

/** Hyperpriors of a Pitman-Yor process. A discount fixed at 0 makes it a Dirichlet process. */
export interface ProcessHyperpriors {
  alpha?: Hyperprior;
  discount?: Hyperprior;
}

/** Replaces the defaults for the partition of features into kinds, and of rows into groups. */
export interface PartitionHyperpriors {
  kinds?: ProcessHyperpriors;
  groups?: ProcessHyperpriors;
}

/** The log density of a value, up to a constant. */
export function logHyperprior(prior: Hyperprior, x: number): number {
  if (prior.family === "fixed") return 0;
  if (prior.family === "normal") return -0.5 * ((x - prior.mean) / prior.deviation) ** 2;
  if (!(x > 0)) return -Infinity;
  switch (prior.family) {
    case "logNormal":
      return -0.5 * (Math.log(x / prior.median) / prior.logDeviation) ** 2 - Math.log(x);
    case "gamma":
      return (prior.shape - 1) * Math.log(x) - prior.rate * x;
    case "inverseGamma":
      return -(prior.shape + 1) * Math.log(x) - prior.scale / x;
    case "beta":
      return x < 1
        ? (prior.alpha - 1) * Math.log(x) + (prior.beta - 1) * Math.log1p(-x)
        : -Infinity;
  }
}

export function drawHyperprior(prior: Hyperprior, random: Random): number {
  switch (prior.family) {
    case "fixed":
      return prior.value;
    case "normal":
      return prior.mean + prior.deviation * random.normal();
    case "logNormal":
      return prior.median * Math.exp(prior.logDeviation * random.normal());
    case "gamma":
      return random.gamma(prior.shape) / prior.rate;
    case "inverseGamma":
      return prior.scale / random.gamma(prior.shape);
    case "beta":
      return random.beta(prior.alpha, prior.beta);
  }
}

/** A value in the thick of the distribution, to start from. */
export function typicalValue(prior: Hyperprior): number {
  switch (prior.family) {
    case "fixed":
      return prior.value;
    case "normal":
      return prior.mean;
    case "logNormal":
      return prior.median;
    case "gamma":
      return prior.shape / prior.rate;
    case "inverseGamma":
      return prior.scale / prior.shape;
    case "beta":
      return prior.alpha / (prior.alpha + prior.beta);
  }
}

/** The distribution of (x − origin) / unit. The origin applies to fixed and normal ones alone. */
export function rescaleHyperprior(prior: Hyperprior, origin: number, unit: number): Hyperprior {
  switch (prior.family) {
    case "fixed":
      return { ...prior, value: (prior.value - origin) / unit };
    case "normal":
      return { ...prior, mean: (prior.mean - origin) / unit, deviation: prior.deviation / unit };
    case "logNormal":
      return { ...prior, median: prior.median / unit };
    case "gamma":
      return { ...prior, rate: prior.rate * unit };
    case "inverseGamma":
      return { ...prior, scale: prior.scale / unit };
    case "beta":
      return prior;
  }
}
