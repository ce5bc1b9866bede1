import type { Boosted, BoosterTrial } from "../boost/booster.js";
import { type BoostPlan, defaultBoostWork, planBoost } from "../boost/effort.js";
import { LEAST_ROWS } from "../boost/responses.js";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { upTo } from "../common/numbers.js";
import { CONTROL_OPTIONS, refuseUnknown } from "../common/options.js";
import type { TaskControl } from "../common/progress.js";
import { quote } from "../common/wording.js";
import { threadCount } from "../common/workers.js";
import type { Dataset } from "../dataset/dataset.js";
import { runBoost } from "../runner/boosting/run-boost.js";
import { defaultEffort } from "../sampler/defaults.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Transforms } from "../schema/transforms.js";
import { parseDuration } from "./infer/duration.js";
import type { RunConfig } from "./infer/options.js";
import { resolveRunConfig } from "./infer/run-config.js";

/** Of a fit's `time`, boosting may add this share. A fit of this many passes is boosted in full. */
const [TIME_SHARE, FULL_PASSES] = [0.3, 100];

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
  /** By name, and not merely as the last stage of a fit. It then says why if it can do nothing. */
  isAskedFor?: boolean;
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
  const { seed, threads, time, timeout } = config;
  const passes = config.passes ?? config.schedule?.extra_passes;
  const work = ({ features, rowCount, samples }: Dataset): number => {
    const within = (limit: number | string): number =>
      TIME_SHARE * 1e9 * parseDuration(limit) * Math.min(threadCount(threads), samples.length);
    if (time !== undefined) return within(time);
    if (timeout && passes === undefined) return within(timeout);
    const share =
      (samples.length / defaultEffort(features, rowCount).samples) *
      ((passes ?? FULL_PASSES) / FULL_PASSES);
    // Beside passes, a timeout is only a limit.
    const most = timeout ? within(timeout) : Infinity;
    return Math.min(defaultBoostWork(features, rowCount) * Math.min(share, 1), most);
  };
  return { isAskedFor: target !== undefined, target, seed, threads, onProgress, signal, work };
}

/** The columns asked for, by position, and how to fit them. A table can be too small or too wide for any. */
export function planOf(
  dataset: Dataset,
  request: BoostRequest,
): { columns: number[]; plan?: BoostPlan } {
  const { features, rowCount, samples } = dataset;
  const codec = new TableCodec(dataset.transforms);
  const columns = columnsOf(codec, request.target);
  if (rowCount < LEAST_ROWS || codec.columns.length < 2) {
    if (request.isAskedFor) log.info(`Boosting needs at least ${LEAST_ROWS} rows and 2 columns.`);
    return { columns };
  }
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
  else if (!plan && request.isAskedFor)
    log.info("So little effort leaves no room for boosting. Allow more time, samples or passes.");
  return { columns, plan };
}

/** Those of the columns that were never tried, or with another seed or less work. */
export function outstanding(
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

export async function boostRequestOf(options: Omit<BoostOptions, "store">): Promise<BoostRequest> {
  refuseUnknown(options, [...CONTROL_OPTIONS, "target", "time", "seed", "threads"]);
  const { time } = await resolveRunConfig(options);
  const work = ({ features, rowCount }: Dataset): number =>
    time === undefined ? defaultBoostWork(features, rowCount) : 1e9 * parseDuration(time);
  return { ...options, work, isAskedFor: true };
}
