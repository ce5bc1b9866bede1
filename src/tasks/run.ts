import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { log } from "../common/log.js";
import { counted } from "../common/wording.js";
import { schemaTableOf } from "../runner/codebook-files.js";
import { describeSchema } from "../schema/describe.js";
import { listDatasets } from "../store/catalog.js";
import { shellWord, shownPath } from "../store/paths.js";
import { encodeTable, writePieces } from "../table/disk/write.js";
import { type BoostRequest, boostStageOf, type BoostStageOptions } from "./boost-in-memory.js";
import { type BoostResult, boostStored } from "./boost.js";
import { type ExampleName, examplePath } from "./examples.js";
import { infer } from "./infer/infer.js";
import type { InferOptions, InferResult } from "./infer/options.js";
import { resolveRunConfig } from "./infer/run-config.js";
import { transform, type TransformResult, type TransformTaskOptions } from "./ingest/transform.js";

/** Saves the guessed schema in the dataset's folder, but never over one that the user has edited. */
async function saveGuess({ folder, transforms }: TransformResult): Promise<string> {
  const [kept, guessed] = ["schema.csv", "schema.guessed.csv"].map((file) => join(folder, file));
  const [shown, flag] = [shownPath(kept), `--schema ${shellWord(shownPath(kept))}`];
  const guess = await text(encodeTable(schemaTableOf(transforms), "csv"));
  if (existsSync(kept) && readFileSync(kept, "utf8") !== guess) {
    await writePieces([guess], { path: guessed, unasked: true });
    return `${shown} differs from this guess and was not used. To use it, add ${flag}`;
  }
  await writePieces([guess], { path: kept, unasked: true });
  return `To change a type, edit ${shown} and run again with ${flag}`;
}

type StoredFitOptions = InferOptions & BoostStageOptions;

export interface RunResult extends InferResult {
  /** Absent where boosting was left out. */
  boosting?: BoostResult;
}

async function inferAndBoost(
  name: string,
  options: InferOptions,
  boosting?: BoostRequest,
): Promise<RunResult> {
  const result = await infer(name, options);
  return { ...result, boosting: boosting && (await boostStored(result.folder, boosting)) };
}

/** From a table to samples and boosters in the store. Bad settings are refused before the table is read. */
export async function fitInStore(
  options: TransformTaskOptions & StoredFitOptions,
  onTransformed?: (made: TransformResult) => Promise<void>,
): Promise<RunResult> {
  const { store, queue, onProgress, signal } = options;
  const config = await resolveRunConfig(options);
  const made = await transform(options);
  const boosting = boostStageOf(config, options, made.transforms);
  await onTransformed?.(made);
  return inferAndBoost(made.name, { store, queue, config, onProgress, signal }, boosting);
}

/** The same, showing the schema and saving it for editing when it is guessed. */
export function run(options: TransformTaskOptions & StoredFitOptions): Promise<RunResult> {
  return fitInStore(options, async (made) => {
    if (options.schema !== undefined) return;
    const heading = `Read ${counted(made.rowCount, "row")} with this schema:`;
    log.info(`${heading}\n${describeSchema(made.transforms)}\n${await saveGuess(made)}\n`);
  });
}

/** Fits a bundled table on first use. A dataset that already has its name is never replaced. */
export async function fitExample(name: ExampleName, options: InferOptions): Promise<RunResult> {
  const { store, onProgress, signal } = options;
  if (listDatasets(store).includes(name))
    log.info(`Using the dataset ${name} that is in the store.`);
  else await transform({ name, rows: examplePath(name), store, onProgress, signal });
  return inferAndBoost(name, options, boostStageOf(await resolveRunConfig(options), options));
}
