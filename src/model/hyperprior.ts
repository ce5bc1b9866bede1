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
