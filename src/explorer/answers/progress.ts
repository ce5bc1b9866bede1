import type { Figure } from "../../plot/figure.js";

/** A sample's part in the latest run. */
export interface SampleProgress {
  sample: number;
  state: "waiting" | "running" | "finished" | "stopped";
  progress: number;
  /** Whether answers come from it: from this run's fit, or from an earlier one until that is replaced. */
  inUse: "this fit" | "earlier fit" | "no";
  /** By kind. */
  groups: number[];
  /** Of a sample that the run has continued: the change in its score, in nats a row. */
  gain?: number;
}

export interface InferenceProgress {
  /** Changes whenever answers may. */
  revision: number;
  samples: SampleProgress[];
  isBoosting: boolean;
  /** Absent where no log is kept. */
  traces?: Figure;
}
