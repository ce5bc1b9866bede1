import type { Figure } from "../../plot/figure.js";

export interface SampleProgress {
  sample: number;
  state: "running" | "finished" | "stopped";
  progress: number;
  /** By kind. */
  groups: number[];
}

export interface InferenceProgress {
  /** Changes whenever answers may. */
  revision: number;
  samples: SampleProgress[];
  traces: Figure;
}
