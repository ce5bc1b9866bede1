import { join } from "node:path";
import type { Boosted } from "../boost/booster.js";
import { log } from "../common/log.js";
import { CONTROL_OPTIONS, refuseUnknown } from "../common/options.js";
import { pause } from "../common/pause.js";
import type { TaskControl } from "../common/progress.js";
import type { Dataset } from "../dataset/dataset.js";
import { ensureQueryConfig, writePlainConfig } from "../runner/inference/recipe-file.js";
import { emptyBoosterManifest, outdateBoosters, stageBoosters } from "../runner/stored/boosters.js";
import { stageRows, writeFinishedSample } from "../runner/stored/write-dataset.js";
import { readLineage } from "../store/manifest.js";
import { CONSENSUS, datasetFolder, samplePath, SAMPLES } from "../store/paths.js";
import { DatasetView } from "../store/view.js";
import { type DatasetWriter, withWriter } from "../store/writer.js";
import { keepFormer, refuseToLoseEdits } from "./ingest/replace-rows.js";
import { stageFidelity } from "./record-fidelity.js";

export interface SaveOptions extends TaskControl {
  /** The folder that holds datasets. By default $LOOM_STORE, else ./data. */
  store?: string;
  /** Replaces a dataset even if it has edits that this model lacks. */
  discardEdits?: boolean;
}

/** Replaces the writer's rows and samples, all at once. Without `boosters`, any that it had become stale. */
export async function writeDataset(
  writer: DatasetWriter,
  dataset: Dataset,
  options: TaskControl & Boosted = {},
): Promise<void> {
  const change = writer.begin();
  const { digest } = await stageRows(change, dataset, options);
  change.stage(SAMPLES);
  change.remove(CONSENSUS);
  for (const [index, sample] of dataset.samples.entries()) {
    const home = join(change.root, samplePath(dataset.sampleNumbers[index]));
    const assignments = dataset.assignments(index);
    writePlainConfig(home);
    writeFinishedSample(home, { sample, assignments }, dataset.table().rowIds, digest);
    await pause(options, "save");
  }
  stageFidelity(change, dataset);
  const view = new DatasetView(writer.folder);
  if (options.boosters?.trials.size) {
    const manifest = emptyBoosterManifest(new DatasetView(change.root), digest);
    stageBoosters(change, view, manifest, options.boosters.trials);
  } else outdateBoosters(change, view, options.boosters?.isStale);
  change.commit();
  ensureQueryConfig(writer.folder);
}

/** Stores rows and samples under `name`, in place of any dataset of that name. */
export async function saveDataset(
  dataset: Dataset & Boosted,
  name: string,
  options: SaveOptions = {},
): Promise<void> {
  refuseUnknown(options, [...CONTROL_OPTIONS, "store", "discardEdits"]);
  const folder = datasetFolder(name, options.store);
  await withWriter(folder, { command: "save" }, async (writer) => {
    const { edits } = dataset.lineage();
    if (!options.discardEdits) refuseToLoseEdits(folder, edits);
    else if (readLineage(new DatasetView(folder)).edits.some((edit) => !edits.includes(edit))) {
      log.warn(`The edited ${name} ${keepFormer(writer)}`);
    }
    await writeDataset(writer, dataset, { ...options, boosters: dataset.boosters });
  });
}
