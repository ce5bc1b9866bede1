import { existsSync } from "node:fs";
import { LoomError } from "../../common/errors.js";
import { refuseUnknown } from "../../common/options.js";
import { type IngestedRows, tableAt } from "../../dataset/dataset.js";
import { Random } from "../../model/random.js";
import { openRows } from "../../runner/stored/stored-rows.js";
import { findDataset, listDatasets } from "../../store/catalog.js";
import type { TableInput } from "../../table/table.js";
import { BOOST_STAGE_OPTIONS, type BoostStageOptions } from "../boost-in-memory.js";
import { fitInMemory } from "../fit-table.js";
import type { InferOptions } from "../infer/options.js";
import { INFER_OPTIONS } from "../infer/run-config.js";
import { loadRows, type RowsOptions, TABLE_OPTIONS } from "../ingest/load-rows.js";
import { dealFolds, rowsAt } from "./folds.js";
import { type CrossvalidateResult, Scoreboard } from "./scoreboard.js";

/** Enough to place a coverage of 90% within about a point. */
const CELLS_PER_COLUMN = 1000;

export interface CrossvalidateOptions
  extends
    Omit<RowsOptions, "rows" | "allowEmpty">,
    Omit<InferOptions, "more" | "focus" | "queue">,
    BoostStageOptions {
  /** How many parts are held out in turn, each with a fit of its own. The default is 5. */
  folds?: number;
}

/** A plain word that is no file is taken for a dataset too, so that a slip gets the nearest name. */
function namesDataset(source: string, store?: string): boolean {
  const isWord = /^[\p{L}\p{N}][\p{L}\p{N}_ -]*$/u.test(source);
  return listDatasets(store).includes(source) || (isWord && !existsSync(source));
}

async function rowsOf(source: TableInput, options: CrossvalidateOptions): Promise<IngestedRows> {
  const { store, schema, idColumn, weight, balance } = options;
  if (typeof source !== "string" || !namesDataset(source, store)) {
    return loadRows({ ...options, rows: source });
  }
  const folder = findDataset(source, store);
  if (schema ?? idColumn ?? weight ?? balance) {
    throw new LoomError(
      `The dataset ${source} has its schema and weights already. To try others, name the file of its rows.`,
    );
  }
  return openRows(folder);
}

/**
 * How well a table's rows are predicted by models that have not seen them. `source` is the name of
 * a dataset, or else a file or rows in memory. Nothing is written to the store.
 */
export async function crossvalidate(
  source: TableInput,
  options: CrossvalidateOptions = {},
): Promise<CrossvalidateResult> {
  refuseUnknown(options, [...TABLE_OPTIONS, ...INFER_OPTIONS, ...BOOST_STAGE_OPTIONS, "folds"]);
  const { folds = 5, seed = 0, onProgress } = options;
  const rows = await rowsOf(source, options);
  if (!Number.isInteger(folds) || folds < 2 || folds > rows.rowCount) {
    throw new LoomError(
      `"folds" takes a whole number from 2 to the ${rows.rowCount} rows, not ${folds}.`,
    );
  }
  const scoreboard = new Scoreboard();
  for (const [done, { train, test }] of dealFolds(
    rows.rowCount,
    folds,
    new Random(seed),
  ).entries()) {
    const model = await fitInMemory(rowsAt(rows, train), {
      ...options,
      onProgress: ({ stage, fraction = 0 }) =>
        onProgress?.({
          stage: "crossvalidate",
          fraction: (done + (stage === "boost" ? 2 + fraction : 2 * fraction) / 3) / folds,
          detail: `fold ${done + 1} of ${folds}`,
        }),
    });
    scoreboard.add(model, tableAt(rows, test), Math.ceil(CELLS_PER_COLUMN / folds));
  }
  return scoreboard.result();
}
