/** What a fit cost. Loom's covers the whole commands; a peer's clock leaves out starting Python. */
export interface Cost {
  cpuSeconds: number;
  wallSeconds: number;
  peakBytes: number;
}

/** CPU microseconds for a row (logp, simulate), a cell (impute) or a pair of columns (mi). */
export interface QuerySpeed {
  /** The groups of each column's kind, summed over columns and samples. */
  size: number;
  logp: number;
  simulate: number;
  impute: number;
  mi: number;
}

export interface Measures extends Cost {
  /** The mean over the test rows, in nats. MissForest has none. */
  logp?: number;
  fillError: number;
  /** The share of masked reals within their 90% intervals; measured for loom's default run. */
  coverage?: number;
  queries?: QuerySpeed;
}

export interface Result extends Measures {
  case: string;
  run: string;
  /** Runs of one family differ only in their budget, and are drawn as one line. */
  family: string;
  /** On Lace's most accurate run of a case: loom's queries on a model of the same size. */
  loomAtSameSize?: QuerySpeed;
}

/** The cost of one step after another. */
export function addCosts(first: Cost, second: Cost): Cost {
  return {
    cpuSeconds: first.cpuSeconds + second.cpuSeconds,
    wallSeconds: first.wallSeconds + second.wallSeconds,
    peakBytes: Math.max(first.peakBytes, second.peakBytes),
  };
}
