import type { Feature } from "../../model/feature.js";
import type { AssignedSample } from "../../model/sample.js";
import { annealedRowLimit } from "../../sampler/defaults.js";
import type { Budget, Plan, Schedule } from "../../sampler/plan.js";
import type { Holder } from "../../store/holder.js";

/** What the user chose for a run, with the defaults filled in. */
export interface RunSettings extends Omit<Plan, "sampleIndex" | "budget"> {
  /** `seconds` is for the whole run. Absent: the default work for the table. */
  budget?: Budget;
  /** What one chain may hold. Rows beyond it are streamed. */
  memoryBytes: number;
}

export const DEFAULT_SETTINGS: RunSettings = { seed: 0, memoryBytes: 4e9 };

/** The original's, for the parts of a schedule that are not given. */
export const DEFAULT_SCHEDULE: Schedule = {
  extraPasses: 500,
  smallDataSize: 4e3,
  bigDataSize: 1e9,
};

/** What a sample was made from. Equal recipes give equal samples, unless limited by time. */
export interface Recipe {
  /** The digest of the ingested rows. */
  source: string;
  settings: RunSettings;
  /** The settings of each later run that continued the sample. */
  continuations: RunSettings[];
}

/** Where a job reads and writes. Its log and checkpoint go straight into the sample's folder. */
export interface JobFiles {
  dataset: string;
  /** The folder for the finished sample's files, which the job's owner then puts in place. */
  stage: string;
  checkpointSeconds: number;
  /** The sample is put in place only with the whole run, so it needs a last checkpoint too. */
  awaitsOthers: boolean;
  /** On a queue: the job writes into the sample's folder only while it is still the holder. */
  holder?: Holder;
}

/** One sample to fit, as plain data that can cross to another thread or machine. */
export interface SampleJob {
  sampleIndex: number;
  recipe: Recipe;
  /** This sample's share of a run that is limited by time. */
  seconds?: number;
  /** Absent for a fit in memory. */
  files?: JobFiles;
}

export function freshJob(sampleIndex: number, source: string, settings: RunSettings): SampleJob {
  return { sampleIndex, recipe: { source, settings, continuations: [] } };
}

export const NOTHING_TO_CONTINUE =
  "There are no samples to continue yet. Run it first without --more.";

export type StoredJob = SampleJob & { files: JobFiles };

/** How a running job talks to whoever started it. */
export interface JobMonitor {
  report(fraction: number): void;
  shouldStop(): boolean;
}

/** A job that was stopped has left a checkpoint. One without files hands its sample back. */
export interface JobResult {
  finished: boolean;
  fitted?: AssignedSample;
}

/** Somewhere to run one job at a time: a thread of this process, or a place in a queue. */
export interface Executor<Job = SampleJob> {
  /** The share of the current job that is done. */
  readonly fraction: number;
  run(job: Job): Promise<JobResult>;
  /** Makes the running job save a checkpoint and end. */
  stop(): void;
}

/** The settings of the run that the recipe ends with. */
export function latestSettings({ settings, continuations }: Recipe): RunSettings {
  return continuations.at(-1) ?? settings;
}

/** How many of the rows a job anneals. The rest are streamed. */
export function annealedRowCount(job: SampleJob, features: Feature[], rowCount: number): number {
  const { budget, memoryBytes } = latestSettings(job.recipe);
  const schedule =
    job.recipe.continuations.length === 0 && budget && "schedule" in budget && budget.schedule;
  // A single pass never returns to a row, so it need hold only those that it learns kinds from.
  const held =
    schedule && schedule.extraPasses === 0 ? Math.ceil(schedule.smallDataSize) : rowCount;
  return Math.min(rowCount, held, annealedRowLimit(features, memoryBytes));
}
