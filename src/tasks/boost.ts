import { basename } from "node:path";
import type { Boosted, BoosterTrial } from "../boost/booster.js";
import { type BoostPlan, defaultBoostWork, planBoost } from "../boost/effort.js";
import { LEAST_ROWS } from "../boost/responses.js";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { threadCount } from "../common/node/threads.js";
import { upTo } from "../common/numbers.js";
import { CONTROL_OPTIONS, refuseUnknown } from "../common/options.js";
import type { TaskControl } from "../common/progress.js";
import { quote } from "../common/wording.js";
import type { Dataset } from "../dataset/dataset.js";
import { runBoost } from "../runner/boosting/run-boost.js";
import { soundBoosterManifest, stageBoosters } from "../runner/stored/boosters.js";
import { openDataset } from "../runner/stored/open.js";
import { defaultEffort } from "../sampler/defaults.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Transforms } from "../schema/transforms.js";
import { findDataset } from "../store/catalog.js";
import { boosterPath } from "../store/paths.js";
import { DatasetView } from "../store/view.js";
import { withWriter } from "../store/writer.js";
import { parseDuration } from "./infer/duration.js";
import type { RunConfig } from "./infer/options.js";
import { resolveRunConfig } from "./infer/run-config.js";

/** Of a fit's `time`, boosting may add this share. A fit of this many passes is boosted in full. */
const [TIME_SHARE, FULL_PASSES] = [0.3, 100];
/** Finished columns are stored this often, in milliseconds. */
const COMMIT_PERIOD = 2000;

export interface BoostOptions extends TaskControl {
  /** Spends the whole effort on these columns. Other columns keep the boosters that they have. */
  target?: string | readonly string[];
  /** About how much processor time to spend: seconds, or a text such as "30s" or "5m". */
  time?: number | string;
  /** The same seed gives the same boosters, whatever the number of threads. The default is 0. */
  seed?: number;
  /** How many columns to fit at once. The default is $LOOM_THREADS, or the number of cores. */
  threads?: number;
  /** The folder that holds datasets. The default is $LOOM_STORE, or else ./data. */
  store?: string;
}

export interface BoostResult {
  name: string;
  /** The columns that were tried now. Empty when all were up to date. */
  fitted: string[];
  /** All the columns that have a booster. The others stay with the mixture. */
  boosted: string[];
}

/** What `run` and `fit` take for their last stage. */
export interface BoostStageOptions {
  /** False leaves out the boosters, as `independent` does. */
  boost?: boolean;
  /** Boosts these columns alone, with the effort that all would have shared. */
  target?: string | readonly string[];
}

export const BOOST_STAGE_OPTIONS = ["boost", "target"];

export interface BoostRequest extends Omit<BoostOptions, "time" | "store"> {
  /** For all the columns together. */
  work(dataset: Dataset): number;
}

/** The positions of the target, or else of all the modelled columns. */
function columnsOf(codec: TableCodec, target?: string | readonly string[]): number[] {
  if (target === undefined) return upTo(codec.columns.length);
  const names = [target].flat();
  if (names.length === 0)
    throw new LoomError('target must name a column or more, such as "price".');
  return [...new Set(names.map((name) => codec.columns.indexOf(codec.column(name))))];
}

/** The stage that follows a fit, whose effort it follows too; undefined where there is to be none. */
export function boostStageOf(
  config: RunConfig,
  { boost = true, target, onProgress, signal }: BoostStageOptions & TaskControl,
  transforms?: Transforms,
): BoostRequest | undefined {
  if (typeof boost !== "boolean")
    throw new LoomError(`boost must be true or false, not ${quote(boost)}.`);
  if (!boost || config.independent) {
    if (!target) return undefined;
    throw new LoomError("A target is for boosting, which --no-boost and --independent leave out.");
  }
  // A mistyped target is refused before the samples are fitted.
  if (transforms) columnsOf(new TableCodec(transforms), target);
  const { seed, threads, time = config.timeout || undefined } = config;
  const passes = config.passes ?? config.schedule?.extra_passes ?? FULL_PASSES;
  const work = ({ features, rowCount, samples }: Dataset): number => {
    if (time !== undefined)
      return (
        TIME_SHARE * 1e9 * parseDuration(time) * Math.min(threadCount(threads), samples.length)
      );
    const share =
      (samples.length / defaultEffort(features, rowCount).samples) * (passes / FULL_PASSES);
    return defaultBoostWork(features, rowCount) * Math.min(share, 1);
  };
  return { target, seed, threads, onProgress, signal, work };
}

/** The columns asked for, by position, and how to fit them. A table can be too small or too wide for any. */
function planOf(dataset: Dataset, request: BoostRequest): { columns: number[]; plan?: BoostPlan } {
  const { features, rowCount, samples } = dataset;
  const codec = new TableCodec(dataset.transforms);
  const columns = columnsOf(codec, request.target);
  if (rowCount < LEAST_ROWS || codec.columns.length < 2) return { columns };
  const size = {
    columns: columns.length,
    features: features.length,
    rows: rowCount,
    samples: samples.length,
  };
  const work = request.work(dataset);
  const plan = planBoost(work, request.seed ?? 0, size);
  if (!plan && work >= defaultBoostWork(features, rowCount))
    log.info("There are too many columns to boost them all. Name those to predict with --target.");
  else if (!plan && request.target !== undefined)
    log.info("So little effort leaves no room for boosting. Allow more time, samples or passes.");
  return { columns, plan };
}

/** Those of the columns that were never tried, or with another seed or less work. */
function outstanding(
  columns: readonly number[],
  plan: BoostPlan,
  request: BoostRequest,
  trialOf: (column: number) => BoosterTrial | undefined,
): number[] {
  return columns.filter((column) => {
    const { seed, work = 0 } = trialOf(column) ?? {};
    return work < plan.work || seed !== (request.seed ?? seed);
  });
}

/** The dataset with boosters that are written nowhere. */
export async function boostInMemory(
  dataset: Dataset & Boosted,
  request?: BoostRequest,
): Promise<Dataset & Boosted> {
  if (!request) return dataset;
  const { columns, plan } = planOf(dataset, request);
  const trials = new Map(dataset.boosters?.trials);
  const wanted = plan ? outstanding(columns, plan, request, (column) => trials.get(column)) : [];
  const onFinished = (column: number, trial: BoosterTrial): void => void trials.set(column, trial);
  if (plan && wanted.length > 0) await runBoost(dataset, wanted, plan, { ...request, onFinished });
  return { ...dataset, boosters: trials.size > 0 ? { trials } : undefined };
}

/** Fits the boosters that a stored dataset lacks, or that had another seed or less work. */
export function boostStored(folder: string, request: BoostRequest): Promise<BoostResult> {
  return withWriter(folder, { command: "boost" }, async (writer) => {
    const dataset = openDataset(folder);
    let manifest = soundBoosterManifest(new DatasetView(folder), dataset.digest);
    const { columns, plan } = planOf(dataset, request);
    const wanted = plan
      ? outstanding(columns, plan, request, (column) => manifest.trials[column])
      : [];

    const pending = new Map<number, BoosterTrial>();
    let committed = performance.now();
    const commit = (): void => {
      const change = writer.begin();
      manifest = stageBoosters(change, new DatasetView(folder), manifest, pending);
      change.commit();
      pending.clear();
      committed = performance.now();
    };
    const onFinished = (column: number, trial: BoosterTrial): void => {
      pending.set(column, trial);
      if (performance.now() - committed > COMMIT_PERIOD) commit();
    };
    try {
      if (plan && wanted.length > 0)
        await runBoost(dataset, wanted, plan, { ...request, onFinished });
    } finally {
      if (pending.size > 0) commit();
    }
    // A table that has become too small or too wide to boost would otherwise be called stale for ever.
    if (dataset.boosters?.isStale && wanted.length === 0) commit();

    const names = new TableCodec(dataset.transforms).columns.map(({ name }) => name);
    return {
      name: basename(folder),
      fitted: wanted.map((column) => names[column]),
      boosted: names.filter((_, column) => manifest.files[boosterPath(column)]),
    };
  });
}

export async function boostRequestOf(options: Omit<BoostOptions, "store">): Promise<BoostRequest> {
  refuseUnknown(options, [...CONTROL_OPTIONS, "target", "time", "seed", "threads"]);
  const { time } = await resolveRunConfig(options);
  const work = ({ features, rowCount }: Dataset): number =>
    time === undefined ? defaultBoostWork(features, rowCount) : 1e9 * parseDuration(time);
  return { ...options, work };
}

/**
 * Learns each column of a fitted dataset by boosted trees too, for `predict` and `impute`. What is
 * up to date is kept, and what was interrupted resumes: `await boost("penguins", { target: "sex" })`.
 */
export async function boost(name: string, options: BoostOptions = {}): Promise<BoostResult> {
  const { store, ...rest } = options;
  const request = await boostRequestOf(rest);
  return boostStored(findDataset(name, store), request);
}
