import type { TaskControl } from "../../common/progress.js";
import type { Move } from "../../sampler/plan.js";

/** How to fit. Each of these is also a flag of `loom infer` and a key of a run config. */
export interface RunOptions {
  /** How many samples the dataset should have. More than it has adds to them. */
  samples?: number;
  /** The same seed gives the same samples, whatever the number of threads. The default is 0. */
  seed?: number;
  /** The wall time of the whole inference: seconds, or a text such as "30s", "5m" or "1h30m". */
  time?: number | string;
  /** How many times each row is revisited after it is first placed. 0 is a single pass. */
  passes?: number;
  /** How many samples to fit at once. The default is $LOOM_THREADS, or the number of cores. */
  threads?: number;
  /** Continues the existing samples. */
  more?: boolean;
  /** Classic CrossCat, with no blocks and no warps, in a store that the original Loom can read. */
  independent?: boolean;
  /** The moves to make, in this order, in every round. */
  moves?: readonly Move[];
  /** "flat" puts all features in one kind; "fixed" keeps the kinds that a sample starts with. */
  kinds?: "learned" | "flat" | "fixed";
  /** Continues the existing samples, moving only these rows (by id) and columns. */
  focus?: { rows?: readonly (string | number)[]; columns?: readonly string[] };
}

/** The content of a run config file. The keys in snake case are the original Loom's and Lace's. */
export interface RunConfig extends RunOptions {
  schedule?: {
    extra_passes?: number;
    small_data_size?: number;
    big_data_size?: number;
    checkpoint_period_sec?: number;
  };
  kernels?: { hyper?: { run?: boolean }; kind?: { iterations?: number } };
  /** What one sample may hold in memory. Rows beyond it are streamed. */
  target_mem_bytes?: number;
  /** The same as `passes`. */
  n_iters?: number;
  /** Seconds after which a sample stops short of its passes. Alone, it is the same as `time`. */
  timeout?: number | null;
  /** `moves` in Lace's words, such as `{ row_assignment: "slice" }` and `"view_alphas"`. */
  transitions?: readonly (string | Record<string, string>)[];
}

export interface InferOptions extends RunOptions, TaskControl {
  /** A JSON or YAML file, or its content. The other options override it. */
  config?: string | RunConfig;
  /** The folder that holds datasets. The default is $LOOM_STORE, or else ./data. */
  store?: string;
  /** A redis:// URL. The samples are fitted by `loom worker` processes that share the store. */
  queue?: string;
}

export type InferOneOptions = Omit<InferOptions, "samples" | "threads" | "queue">;

export interface InferResult {
  name: string;
  folder: string;
  sampleCount: number;
  /** The numbers of the samples that were fitted now. Empty when all were up to date. */
  fitted: number[];
}
