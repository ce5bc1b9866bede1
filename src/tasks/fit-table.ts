import type { Boosted } from "../boost/booster.js";
import { LoomError } from "../common/errors.js";
import { upTo } from "../common/numbers.js";
import { type Dataset, datasetOf, type IngestedRows } from "../dataset/dataset.js";
import type { AssignedSample } from "../model/sample.js";
import { DEFAULT_SETTINGS, freshJob, NOTHING_TO_CONTINUE } from "../runner/inference/job.js";
import { runLocally } from "../runner/inference/local.js";
import type { TableInput } from "../table/table.js";
import {
  BOOST_STAGE_OPTIONS,
  boostInMemory,
  boostStageOf,
  type BoostStageOptions,
} from "./boost-in-memory.js";
import type { InferOptions } from "./infer/options.js";
import { INFER_OPTIONS, resolveRunConfig } from "./infer/run-config.js";
import { deadlineOf, requestOf } from "./infer/settings.js";
import { loadRows, type RowsOptions, TABLE_OPTIONS } from "./ingest/load-rows.js";

export type FitTableOptions = Omit<RowsOptions, "rows"> & InferOptions & BoostStageOptions;

export const FIT_OPTIONS = [...TABLE_OPTIONS, ...INFER_OPTIONS, ...BOOST_STAGE_OPTIONS];

/** Fits samples and boosters that are written nowhere. */
export async function fitInMemory(
  rows: IngestedRows,
  options: InferOptions & BoostStageOptions,
): Promise<Dataset & Boosted> {
  const { onProgress, signal } = options;
  if (options.queue)
    throw new LoomError("Workers on a queue need a stored dataset: give it a name.");
  const config = await resolveRunConfig(options);
  const boosting = boostStageOf(config, options, rows.transforms);
  const request = requestOf(config, rows, "");
  if (request.more) throw new LoomError(NOTHING_TO_CONTINUE);
  const jobs = upTo(request.samples ?? request.defaultSamples).map((index) =>
    freshJob(index, request.source, request.settings ?? DEFAULT_SETTINGS),
  );
  const samples: AssignedSample[] = [];
  await runLocally(jobs, rows, {
    threads: config.threads,
    deadline: deadlineOf(jobs, performance.now()),
    onFinished({ sampleIndex }, { fitted }) {
      if (fitted) samples[sampleIndex] = fitted;
    },
    onProgress,
    signal,
  });
  return boostInMemory(datasetOf(rows, samples), boosting);
}

/** The same of a table that is yet to be read. */
export async function fitTable(
  rows: TableInput,
  options: FitTableOptions = {},
): Promise<Dataset & Boosted> {
  return fitInMemory(await loadRows({ ...options, rows }), options);
}
