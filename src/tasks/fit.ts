import type { Boosted } from "../boost/booster.js";
import { LoomError } from "../common/errors.js";
import { refuseUnknown } from "../common/options.js";
import { type Dataset, datasetOf, type IngestedRows } from "../dataset/dataset.js";
import type { AssignedSample } from "../model/sample.js";
import { runLocally } from "../runner/inference/local.js";
import type { TableInput } from "../table/table.js";
import {
  BOOST_STAGE_OPTIONS,
  boostInMemory,
  boostStageOf,
  type BoostStageOptions,
} from "./boost.js";
import type { InferOptions } from "./infer/options.js";
import { INFER_OPTIONS, resolveRunConfig } from "./infer/run-config.js";
import { planRun } from "./infer/run-plan.js";
import { deadlineOf, requestOf } from "./infer/settings.js";
import { loadRows, TABLE_OPTIONS } from "./ingest/load-rows.js";
import type { TransformOptions } from "./ingest/stages.js";
import { type Model, modelOf, query } from "./model.js";
import { fitInStore } from "./run.js";

export interface FitOptions extends TransformOptions, InferOptions, BoostStageOptions {
  /** Keeps the dataset in the store under this name. Without it nothing is written. */
  name?: string;
}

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
  const { jobs } = planRun([], requestOf(config, rows, ""));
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

/**
 * Learns a table: a file, a folder, a glob, or rows held in memory. Column types are guessed unless
 * `schema` gives them: `const model = await fit("penguins.csv")`.
 */
export async function fit(rows: TableInput, options: FitOptions = {}): Promise<Model> {
  refuseUnknown(options, [
    ...TABLE_OPTIONS,
    ...INFER_OPTIONS,
    ...BOOST_STAGE_OPTIONS,
    "name",
    "discardEdits",
  ]);
  const { name, store } = options;
  if (name === undefined) {
    return modelOf(await fitInMemory(await loadRows({ ...options, rows }), options), store);
  }
  await fitInStore({ ...options, rows });
  return query(name, { store });
}
