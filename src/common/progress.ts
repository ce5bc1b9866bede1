/** How far a long task has come. */
export interface Progress {
  /** What is being done, such as "transform", "ingest" or "infer". */
  stage: string;
  /** The share of the stage that is done, from 0 to 1; absent when its size is unknown. */
  fraction?: number;
  /** A few words more, such as "3 of 8 samples". */
  detail?: string;
}

/** What every long task accepts. */
export interface TaskControl {
  /** Called often while the task runs. */
  onProgress?: (progress: Progress) => void;
  /** Stops the task, which rejects with the signal's reason. Inference saves checkpoints first. */
  signal?: AbortSignal;
}
