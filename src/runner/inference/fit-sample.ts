import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { problemOf } from "../../dataset/dataset.js";
import { Random } from "../../model/random.js";
import type { AssignedSample } from "../../model/sample.js";
import type { ChainContext } from "../../sampler/fit.js";
import type { Problem } from "../../sampler/plan.js";
import { readAssignments } from "../../store/assignments.js";
import { sealSample } from "../../store/manifest.js";
import { INGEST, SAMPLE } from "../../store/paths.js";
import { readRows } from "../../store/rows.js";
import { readSample } from "../../store/samples.js";
import { ValueCodec } from "../../store/values.js";
import { shuffle } from "../steps/shuffle.js";
import { openRows, type RowsInStore } from "../stored/stored-rows.js";
import { writeFinishedSample } from "../stored/write-dataset.js";
import { anneal, fitUnstored, STREAMS } from "./anneal.js";
import {
  annealedRowCount,
  type JobMonitor,
  type JobResult,
  type SampleJob,
  type StoredJob,
} from "./job.js";
import { writeRecipe } from "./recipe-file.js";
import { Recorder } from "./recorder.js";
import { streamRest, takeRows } from "./stream-rest.js";

/** The share of the progress bar for annealing, when other rows are streamed after it. */
const ANNEALING_SHARE = 0.5;

function readFinished(folder: string, { features, table }: Problem): AssignedSample {
  const sample = readSample(folder, features);
  const assignments = readAssignments(join(folder, SAMPLE.assignments), table.rowIds, sample);
  return { sample, assignments };
}

/** Continues or resumes the sample in the recorder's folder, and keeps its log and checkpoints. */
function recordingOf(job: SampleJob, problem: Problem, recorder: Recorder): ChainContext {
  const isContinued = job.recipe.continuations.length > 0;
  let rounds = 0;
  return {
    start: isContinued ? readFinished(recorder.home, problem) : undefined,
    saved: recorder.saved,
    onStart: (first, current) => recorder.begin(first, current),
    beforeRound(chain) {
      if (rounds++ > 0) recorder.afterRound(chain);
    },
  };
}

function writeShuffled({ sampleIndex, recipe, files }: StoredJob): string {
  const output = join(files.stage, SAMPLE.shuffled);
  const seed = [recipe.settings.seed, sampleIndex, STREAMS.shuffle];
  shuffle({ rows: join(files.dataset, INGEST.diffs), output, seed });
  return output;
}

async function fitWhole(job: StoredJob, problem: Problem, monitor: JobMonitor): Promise<boolean> {
  const recorder = new Recorder(job);
  const chain = await anneal(job, problem, monitor, recordingOf(job, problem, recorder));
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
    const problem = problemOf(all, table);
    const recording = recordingOf(job, problem, recorder);
    const chain = await anneal({ ...job, seconds }, problem, part(0, ANNEALING_SHARE), recording);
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
  return fitUnstored(job, shared, monitor);
}
