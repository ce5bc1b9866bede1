import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { problemOf } from "../../dataset/dataset.js";
import type { Feature } from "../../model/feature.js";
import { Random } from "../../model/random.js";
import type { AssignedSample } from "../../model/sample.js";
import { Chain } from "../../sampler/chain.js";
import { annealedRowLimit } from "../../sampler/defaults.js";
import { defaultBudget, fitChain } from "../../sampler/fit.js";
import type { Plan, Problem } from "../../sampler/plan.js";
import { readAssignments } from "../../store/assignments.js";
import { sealSample } from "../../store/manifest.js";
import { INGEST, SAMPLE } from "../../store/paths.js";
import { readRows } from "../../store/rows.js";
import { readSample } from "../../store/samples.js";
import { ValueCodec } from "../../store/values.js";
import { shuffle } from "../steps/shuffle.js";
import { openRows, type RowsInStore } from "../stored/stored-rows.js";
import { writeFinishedSample } from "../stored/write-dataset.js";
import {
  type JobMonitor,
  type JobResult,
  latestSettings,
  type SampleJob,
  type StoredJob,
} from "./job.js";
import { writeRecipe } from "./recipe-file.js";
import { Recorder } from "./recorder.js";
import { streamRest, takeRows } from "./stream-rest.js";

/** Keep a sample's other random streams apart from its chain's. */
const STREAMS = { shuffle: 0x5f01, absorb: 0x5f02, continuation: 0x5f03 };

/** The share of the progress bar for annealing, when other rows are streamed after it. */
const ANNEALING_SHARE = 0.5;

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
  const budget = seconds ? { seconds } : (chosen ?? defaultBudget(problem));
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

/** The same whether or not there is a recorder, which alone knows of files. */
function anneal(
  job: SampleJob,
  problem: Problem,
  monitor: JobMonitor,
  recorder?: Recorder,
): Promise<Chain> {
  const isContinued = job.recipe.continuations.length > 0;
  let rounds = 0;
  return fitChain(problem, planOf(job, problem), {
    start: recorder && isContinued ? readFinished(recorder.home, problem) : undefined,
    saved: recorder?.saved,
    onStart: (first, current) => recorder?.begin(first, current),
    beforeRound(chain) {
      if (rounds++ > 0) recorder?.afterRound(chain);
      monitor.report(chain.progress);
      return monitor.shouldStop();
    },
  });
}

function writeShuffled({ sampleIndex, recipe, files }: StoredJob): string {
  const output = join(files.stage, SAMPLE.shuffled);
  const seed = [recipe.settings.seed, sampleIndex, STREAMS.shuffle];
  shuffle({ rows: join(files.dataset, INGEST.diffs), output, seed });
  return output;
}

async function fitWhole(job: StoredJob, problem: Problem, monitor: JobMonitor): Promise<boolean> {
  const recorder = new Recorder(job);
  const chain = await anneal(job, problem, monitor, recorder);
  if (!chain.finished || job.files.awaitsOthers) recorder.save(chain);
  if (!chain.finished) return false;
  writeShuffled(job);
  writeFinishedSample(job.files.stage, chain.result(), problem.table.rowIds, job.recipe.source);
  recorder.log(chain, true);
  return true;
}

/** Anneals the first `limit` of the shuffled rows, and adds the others in one pass. */
async function fitStreamed(
  job: StoredJob,
  all: RowsInStore,
  limit: number,
  monitor: JobMonitor,
): Promise<boolean> {
  const { features, rowCount } = all;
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
  const rows = readRows(writeShuffled(job), new ValueCodec(features, all.tares()));
  try {
    const table = takeRows(rows, features, limit);
    const seconds = job.seconds && job.seconds * ANNEALING_SHARE;
    const recorder = new Recorder(job);
    const chain = await anneal(
      { ...job, seconds },
      problemOf(all, table),
      part(0, ANNEALING_SHARE),
      recorder,
    );
    recorder.save(chain);
    if (!chain.finished) return false;
    const random = new Random(job.recipe.settings.seed, job.sampleIndex, STREAMS.absorb);
    const annealed = { ...chain.result(), rowIds: table.rowIds };
    const remainder = { features, annealed, rows, rowCount: rowCount - limit, random };
    if (!streamRest(job.files.stage, remainder, part(ANNEALING_SHARE, 1))) return false;
    sealSample(job.files.stage, job.recipe.source);
    recorder.log(chain, true);
    return true;
  } finally {
    rows.return(undefined);
  }
}

function fitStored(job: StoredJob, monitor: JobMonitor, shared?: Problem): Promise<boolean> {
  const { stage, dataset } = job.files;
  writeRecipe(join(stage, SAMPLE.config), job.recipe);
  if (shared) return fitWhole(job, shared, monitor);
  const rows = openRows(dataset);
  if (rows.digest !== job.recipe.source) {
    throw new LoomError(`${dataset} does not hold the rows that this sample is for.`);
  }
  const limit = annealedRowCount(job, rows.features, rows.rowCount);
  return limit < rows.rowCount
    ? fitStreamed(job, rows, limit, monitor)
    : fitWhole(job, problemOf(rows), monitor);
}

/** Fits one sample. A job with no files needs `shared`, the whole table. */
export async function fitSample(
  job: SampleJob,
  monitor: JobMonitor,
  shared?: Problem,
): Promise<JobResult> {
  if (job.files)
    return { finished: await fitStored({ ...job, files: job.files }, monitor, shared) };
  if (!shared) throw new Error("A job in memory was given no table.");
  const chain = await anneal(job, shared, monitor);
  return { finished: chain.finished, fitted: chain.finished ? chain.result() : undefined };
}
