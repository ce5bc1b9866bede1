import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import type { FeatureTable } from "../../model/feature-table.js";
import type { Feature } from "../../model/feature.js";
import { Random } from "../../model/random.js";
import type { AssignedSample } from "../../model/sample.js";
import { Chain } from "../../sampler/chain.js";
import { annealedRowLimit, defaultEffort } from "../../sampler/defaults.js";
import { observationCountOf } from "../../sampler/observations.js";
import type { Budget, Plan, Problem } from "../../sampler/plan.js";
import { readAssignments } from "../../store/assignments.js";
import { isHolder, SupersededError } from "../../store/holder.js";
import { sealSample } from "../../store/manifest.js";
import { INGEST, SAMPLE, samplePath } from "../../store/paths.js";
import { readRows } from "../../store/rows.js";
import { readSample, writeModel } from "../../store/samples.js";
import { ValueCodec } from "../../store/values.js";
import type { IngestedRows } from "../dataset/dataset.js";
import { openRows, type StoredRows } from "../dataset/stored-rows.js";
import { writeFinishedSample } from "../dataset/write-dataset.js";
import { shuffle } from "../shuffle.js";
import { runChain } from "./chain-run.js";
import { CheckpointFile } from "./checkpoint.js";
import { InferLog } from "./infer-log.js";
import {
  type JobFiles,
  type JobMonitor,
  type JobResult,
  latestSettings,
  type SampleJob,
} from "./job.js";
import { writeRecipe } from "./recipe-file.js";
import { streamRest, takeRows } from "./stream-rest.js";

/** Keep a sample's other random streams apart from its chain's. */
const STREAMS = { shuffle: 0x5f01, absorb: 0x5f02, continuation: 0x5f03 };

/** The share of the progress bar for annealing, when other rows are streamed after it. */
const ANNEALING_SHARE = 0.5;

export function problemOf({ features, transforms }: IngestedRows, table: FeatureTable): Problem {
  return { features, table, hyperpriors: transforms.hyperpriors };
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

function planOf({ sampleIndex, recipe, seconds }: SampleJob, problem: Problem): Plan {
  const { seed, budget: chosen, moves, kinds, independent, focus } = latestSettings(recipe);
  const budget: Budget = seconds
    ? { seconds }
    : (chosen ?? { work: defaultEffort(problem.features, observationCountOf(problem.table)).work });
  const turn = recipe.continuations.length;
  // A continuation must not replay the random numbers of the runs before it.
  const freshSeed = turn > 0 ? new Random(seed, STREAMS.continuation, turn).uint32() : seed;
  return { seed: freshSeed, sampleIndex, budget, moves, kinds, independent, focus };
}

function readFinished(folder: string, { features, table }: Problem): AssignedSample {
  const sample = readSample(folder, features);
  const assignments = readAssignments(join(folder, SAMPLE.assignments), table.rowIds, sample);
  return { sample, assignments };
}

/** Runs the chain from its checkpoint, or else from its start. Undefined when told to stop. */
async function anneal(
  job: SampleJob,
  files: JobFiles,
  problem: Problem,
  monitor: JobMonitor,
): Promise<{ chain: Chain; log: InferLog; save(): void } | undefined> {
  const home = join(files.dataset, samplePath(job.sampleIndex));
  const plan = planOf(job, problem);
  const first =
    job.recipe.continuations.length > 0
      ? Chain.from(problem, plan, readFinished(home, problem))
      : Chain.start(problem, plan);
  writeModel(join(files.stage, SAMPLE.init), first.result().sample);

  const assertHeld = (): void => {
    if (files.holder && !isHolder(home, files.holder)) throw new SupersededError();
  };
  const checkpoint = new CheckpointFile(files.dataset, job, assertHeld);
  const saved = checkpoint.read();
  const chain = saved ? Chain.resume(problem, plan, saved) : first;
  const log = new InferLog(join(home, SAMPLE.log), saved && chain.progress, assertHeld);
  const records = { log, checkpoint, checkpointSeconds: files.checkpointSeconds };
  if (!(await runChain(chain, monitor, records))) return undefined;
  return { chain, log, save: () => checkpoint.write(chain.checkpoint()) };
}

function writeShuffled({ sampleIndex, recipe }: SampleJob, files: JobFiles): string {
  const output = join(files.stage, SAMPLE.shuffled);
  const seed = [recipe.settings.seed, sampleIndex, STREAMS.shuffle];
  shuffle({ rows: join(files.dataset, INGEST.diffs), output, seed });
  return output;
}

async function fitWhole(
  job: SampleJob,
  files: JobFiles,
  problem: Problem,
  monitor: JobMonitor,
): Promise<boolean> {
  const annealed = await anneal(job, files, problem, monitor);
  if (!annealed) return false;
  const { chain, log, save } = annealed;
  if (files.awaitsOthers) save();
  writeShuffled(job, files);
  writeFinishedSample(files.stage, chain.result(), problem.table.rowIds, job.recipe.source);
  log.append(chain.status(), true);
  return true;
}

/** Anneals the first of the shuffled rows, and adds the others in one pass. */
async function fitStreamed(
  job: SampleJob,
  files: JobFiles,
  all: StoredRows,
  monitor: JobMonitor,
): Promise<boolean> {
  const { features, rowCount } = all;
  const limit = annealedRowCount(job, features, rowCount);
  if (job.recipe.continuations.length > 0) {
    throw new LoomError(
      `Continuing a sample needs all ${rowCount} rows in memory, and target_mem_bytes has room ` +
        `for ${limit}. Raise it in a run config (--config).`,
    );
  }
  const part = (from: number, to: number): JobMonitor => ({
    report: (fraction) => monitor.report(from + fraction * (to - from)),
    shouldStop: monitor.shouldStop,
  });
  const rows = readRows(writeShuffled(job, files), new ValueCodec(features, all.tares()));
  try {
    const table = takeRows(rows, features, limit);
    const seconds = job.seconds && job.seconds * ANNEALING_SHARE;
    const result = await anneal(
      { ...job, seconds },
      files,
      problemOf(all, table),
      part(0, ANNEALING_SHARE),
    );
    if (!result) return false;
    result.save();
    const random = new Random(job.recipe.settings.seed, job.sampleIndex, STREAMS.absorb);
    const annealed = { ...result.chain.result(), rowIds: table.rowIds };
    const remainder = { features, annealed, rows, rowCount: rowCount - limit, random };
    if (!streamRest(files.stage, remainder, part(ANNEALING_SHARE, 1))) return false;
    sealSample(files.stage, job.recipe.source);
    result.log.append(result.chain.status(), true);
    return true;
  } finally {
    rows.return(undefined);
  }
}

async function fitStored(
  job: SampleJob,
  files: JobFiles,
  monitor: JobMonitor,
  shared?: Problem,
): Promise<boolean> {
  writeRecipe(join(files.stage, SAMPLE.config), job.recipe);
  if (shared) return fitWhole(job, files, shared, monitor);
  const rows = openRows(files.dataset);
  if (rows.digest !== job.recipe.source) {
    throw new LoomError(`${files.dataset} does not hold the rows that this sample is for.`);
  }
  return annealedRowCount(job, rows.features, rows.rowCount) < rows.rowCount
    ? fitStreamed(job, files, rows, monitor)
    : fitWhole(job, files, problemOf(rows, rows.table()), monitor);
}

/** Fits one sample. A job with no files needs `shared`, the whole table. */
export async function fitSample(
  job: SampleJob,
  monitor: JobMonitor,
  shared?: Problem,
): Promise<JobResult> {
  if (job.files) return { finished: await fitStored(job, job.files, monitor, shared) };
  if (!shared) throw new Error("A job in memory was given no table.");
  const chain = Chain.start(shared, planOf(job, shared));
  return (await runChain(chain, monitor))
    ? { finished: true, fitted: chain.result() }
    : { finished: false };
}
