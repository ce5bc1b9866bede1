import { basename } from "node:path";
import type { BoosterTrial } from "../boost/booster.js";
import { runBoost } from "../runner/boosting/run-boost.js";
import { soundBoosterManifest, stageBoosters } from "../runner/stored/boosters.js";
import { openDataset } from "../runner/stored/open.js";
import { TableCodec } from "../schema/table-codec.js";
import { findDataset } from "../store/catalog.js";
import { boosterPath } from "../store/paths.js";
import { DatasetView } from "../store/view.js";
import { withWriter } from "../store/writer.js";
import {
  type BoostOptions,
  type BoostRequest,
  boostRequestOf,
  outstanding,
  planOf,
} from "./boost-in-memory.js";

/** Finished columns are stored this often, in milliseconds. */
const COMMIT_PERIOD = 2000;

export interface BoostResult {
  name: string;
  /** The columns that were tried now. Empty when all were up to date. */
  fitted: string[];
  /** All the columns that have a booster. The others stay with the mixture. */
  boosted: string[];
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

/**
 * Learns each column of a fitted dataset by boosted trees too, for `predict` and `impute`. What is
 * up to date is kept, and what was interrupted resumes: `await boost("penguins", { target: "sex" })`.
 */
export async function boost(name: string, options: BoostOptions = {}): Promise<BoostResult> {
  const { store, ...rest } = options;
  const request = await boostRequestOf(rest);
  return boostStored(findDataset(name, store), request);
}
