import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { refuseUnknown } from "../../common/options.js";
import { CheckpointFile } from "../../runner/inference/checkpoint.js";
import { DEFAULT_SETTINGS, latestSettings, type SampleJob } from "../../runner/inference/job.js";
import { runLocally } from "../../runner/inference/local.js";
import { ensureQueryConfig, readRecipe } from "../../runner/inference/recipe-file.js";
import type { RunJobsOptions } from "../../runner/inference/run-jobs.js";
import { openRows } from "../../runner/stored/stored-rows.js";
import { annealedRowLimit } from "../../sampler/defaults.js";
import { isSampleSound, sampleSlots } from "../../store/manifest.js";
import { SAMPLE, samplePath } from "../../store/paths.js";
import { type DatasetWriter, withWriter } from "../../store/writer.js";
import { ingest } from "../ingest/ingest.js";
import { recordFidelity } from "../record-fidelity.js";
import type { InferOneOptions, InferOptions, InferResult, RunConfig } from "./options.js";
import { Publisher } from "./publish.js";
import { INFER_OPTIONS, MAX_SAMPLES, resolveRunConfig } from "./run-config.js";
import { describeLoss, planOne, planRun, type RunPlan, type SampleOnDisk } from "./run-plan.js";
import { deadlineOf, requestOf } from "./settings.js";

const CHECKPOINT_SECONDS = 30;

function findSlots(folder: string, digest: string, only?: number): SampleOnDisk[] {
  return sampleSlots(folder).map((index) => ({
    index,
    // Checking a sample reads all of it, which `infer-one` has no need to do for the others.
    finished: (only ?? index) === index && isSampleSound(folder, index, digest),
    recipe: readRecipe(join(folder, samplePath(index, SAMPLE.config))),
  }));
}

function announce(
  folder: string,
  slots: readonly SampleOnDisk[],
  plan: RunPlan,
  more: boolean,
): void {
  const { jobs } = plan;
  const isBegun = (job: SampleJob): boolean => new CheckpointFile(folder, job).read() !== undefined;
  const loss = describeLoss(slots, plan, more);
  if (loss) log.warn(loss);
  if (jobs.some(isBegun)) {
    log.info("Resuming from checkpoints.");
  }
}

async function fitSamples(
  writer: DatasetWriter,
  config: RunConfig,
  options: InferOptions & { sample?: number; began: number },
): Promise<Omit<InferResult, "name">> {
  const { folder } = writer;
  const { sample, began, queue, onProgress, signal } = options;
  const rows = openRows(folder);
  const request = requestOf(config, rows, rows.digest);
  const slots = findSlots(folder, rows.digest, sample);
  const plan = sample === undefined ? planRun(slots, request) : planOne(slots, request, sample);
  log.debug("Planned the run.", plan);
  announce(folder, slots, plan, request.more);

  const period = config.schedule?.checkpoint_period_sec ?? CHECKPOINT_SECONDS;
  ensureQueryConfig(folder);
  const publisher = new Publisher(writer, plan, period);
  if (publisher.jobs.length > 0) {
    const running: RunJobsOptions = {
      deadline: deadlineOf(plan.jobs, began),
      onFinished: (job) => publisher.sampleFinished(job),
      onProgress,
      signal,
    };
    if (queue === undefined) {
      await runLocally(publisher.jobs, rows, { ...running, threads: config.threads });
    } else {
      const { runOnQueue } = await import("../queue/submit.js");
      await runOnQueue(publisher.jobs, queue, running);
    }
  }
  publisher.runFinished(sample === undefined);
  const recipe = (plan.jobs[0] ?? slots[0])?.recipe;
  const { memoryBytes } = recipe ? latestSettings(recipe) : DEFAULT_SETTINGS;
  if (sample === undefined && rows.rowCount <= annealedRowLimit(rows.features, memoryBytes))
    recordFidelity(writer, rows);
  return {
    folder,
    sampleCount: sampleSlots(folder).length,
    fitted: plan.jobs.map((job) => job.sampleIndex),
  };
}

async function inferAs(
  command: string,
  options: InferOptions & { name: string; sample?: number },
): Promise<InferResult> {
  const began = performance.now();
  const { name, store, sample, onProgress, signal } = options;
  const config = await resolveRunConfig(options);
  const { folder } = await ingest({ name, store, onProgress, signal });
  const result = await withWriter(folder, { command, sample }, (writer) =>
    fitSamples(writer, config, { ...options, began }),
  );
  return { name, ...result };
}

/**
 * Fits a dataset's samples. What is already finished is kept, and what was interrupted resumes.
 */
export async function infer(name: string, options: InferOptions = {}): Promise<InferResult> {
  refuseUnknown(options, INFER_OPTIONS);
  return inferAs("infer", { ...options, name });
}

/** Fits one sample, the same as `infer` would. Other processes may fit others meanwhile. */
export async function inferOne(
  name: string,
  sample: number,
  options: InferOneOptions = {},
): Promise<InferResult> {
  refuseUnknown(options, INFER_OPTIONS);
  if (!(Number.isInteger(sample) && sample >= 0 && sample < MAX_SAMPLES)) {
    throw new LoomError(`sample must be a whole number below ${MAX_SAMPLES}, not ${sample}.`);
  }
  return inferAs("infer-one", { ...options, name, sample, queue: undefined });
}
