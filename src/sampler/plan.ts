export type { Problem } from "../dataset/dataset.js";

export const MOVES = [
  "rows:gibbs",
  "rows:blocked",
  "rows:split-merge",
  "columns:gibbs",
  "columns:blocked",
  "columns:split-merge",
  "hyperparameters",
] as const;
export type Move = (typeof MOVES)[number];

/**
 * Subsample annealing adds 1 + e rows to a sliding window for each e that it removes. e is
 * `extraPasses` up to `smallDataSize` rows and falls log-linearly to 0 at `bigDataSize`.
 */
export interface Schedule {
  extraPasses: number;
  smallDataSize: number;
  bigDataSize: number;
}

/** How long one chain runs. Only `seconds` and `timeout` make its result depend on the clock. */
export type Budget =
  /** Counted work, in units of about a nanosecond, spread evenly over the annealing. */
  | { work: number }
  | { seconds: number }
  /** The schedule as given. A chain that continues a sample makes `extraPasses` full passes. */
  | {
      schedule: Schedule;
      /** Seconds after which the rest of the rows get a single pass. */ timeout?: number;
    };

/** How one chain runs. */
export interface Plan {
  seed: number;
  /** Which sample this is. Each has its own random stream and starting point. */
  sampleIndex: number;
  budget: Budget;
  /** Made in this order in every round. By default, each move gets a share of the work. */
  moves?: Move[];
  /** "flat" puts all features in one kind; "fixed" keeps the kinds that the chain starts with. */
  kinds?: "learned" | "flat" | "fixed";
  /** Classic CrossCat: no blocks, warps, trees or ties. */
  independent?: boolean;
  /** When continuing a sample: the features whose warps, blocks and priors are learned afresh. */
  refit?: number[];
  /** When continuing a sample: move only these rows (by position) and features. */
  focus?: { rows?: number[]; featureIds?: number[] };
}

/** A chain's state in brief, for the log. */
export interface ChainStatus {
  round: number;
  /** The share of the budget spent, 0 to 1. */
  progress: number;
  assignedRows: number;
  totalRows: number;
  /** log p(assigned rows, partitions), in the features' own units. */
  score: number;
  topology: { alpha: number; discount: number };
  kinds: { alpha: number; discount: number; featureCount: number; groupCount: number }[];
  /** Summed over the rounds since the chain began or resumed: features, those that changed kind, and kinds gained and lost. */
  kindChanges: { totalCount: number; changeCount: number; birthCount: number; deathCount: number };
  /** Time spent in each transition over those rounds, by its name. */
  microseconds: Record<string, number>;
}
