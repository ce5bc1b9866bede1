import { LoomError } from "../../common/errors.js";
import { refuseUnknown } from "../../common/options.js";
import { pause } from "../../common/pause.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import { editRows } from "../../dataset/edit/apply.js";
import type { Edit } from "../../dataset/edit/edits.js";
import { EDIT_OPTIONS, type EditOptions } from "../../dataset/edit/inputs.js";
import type { AssignedSample } from "../../model/sample.js";
import { ensureQueryConfig, writePlainConfig } from "../../runner/inference/recipe-file.js";
import { outdateBoosters } from "../../runner/stored/boosters.js";
import { storedSampleOf } from "../../runner/stored/open.js";
import { storedRowsOf } from "../../runner/stored/stored-rows.js";
import { stageRows, writeFinishedSample } from "../../runner/stored/write-dataset.js";
import { followEdit } from "../../sampler/follow-edit.js";
import { findDataset } from "../../store/catalog.js";
import type { Change } from "../../store/change.js";
import { isSampleFinished } from "../../store/manifest.js";
import { CONSENSUS, datasetFolder, SAMPLE, samplePath } from "../../store/paths.js";
import { DatasetView } from "../../store/view.js";
import { withWriter } from "../../store/writer.js";
import { stageFidelity } from "../record-fidelity.js";
import { emptyDataset, type EmptyOptions } from "./empty.js";
import { FILES } from "./in-memory.js";

export interface StoredEditOptions extends EditOptions, EmptyOptions {
  /** The folder that holds datasets. By default $LOOM_STORE, else ./data. */
  store?: string;
  /** Starts a new dataset from an empty table, as `schema` and `samples` describe it. */
  create?: boolean;
}

export interface EditResult {
  folder: string;
  rowCount: number;
  /** Those that are modelled. */
  columnCount: number;
  sampleCount: number;
}

/** What is to be edited. Samples are read one at a time. */
interface Start {
  rows: IngestedRows;
  samples: { slot: number; read(): AssignedSample }[];
}

async function emptyStart(view: DatasetView, name: string, options: EmptyOptions): Promise<Start> {
  if (view.holdsDataset()) {
    throw new LoomError(
      `There is already a dataset ${JSON.stringify(name)}. Leave out --create to edit it.`,
    );
  }
  const rows = await emptyDataset(options);
  const samples = rows.samples.map((sample, slot) => ({
    slot,
    read: () => ({ sample, assignments: rows.assignments(slot) }),
  }));
  return { rows, samples };
}

/** Also drops what only makes sense for the former rows: the consensus, and unfinished work. */
function storedStart(view: DatasetView, change: Change): Start {
  const rows = storedRowsOf(view);
  change.remove(CONSENSUS);
  outdateBoosters(change, view);
  const samples = view.sampleNumbers().flatMap((slot) => {
    if (!isSampleFinished(view, slot, rows.digest)) {
      change.remove(samplePath(slot));
      return [];
    }
    for (const file of [SAMPLE.checkpoint, SAMPLE.holder, SAMPLE.shuffled])
      change.remove(samplePath(slot, file));
    const read = (): AssignedSample => {
      const { sample, readAssignments } = storedSampleOf(view, rows, slot);
      return { sample, assignments: readAssignments() };
    };
    return [{ slot, read }];
  });
  return { rows, samples };
}

/**
 * Edits a stored dataset without refitting it. Rows and samples change together, or not at all:
 * `await edit("penguins", { op: "set", id: 7, column: "sex", value: "female" })`.
 */
export async function edit(
  name: string,
  edits: Edit | readonly Edit[],
  options: StoredEditOptions = {},
): Promise<EditResult> {
  refuseUnknown(options, [...EDIT_OPTIONS, "store", "create", "schema", "samples"]);
  const { store, create } = options;
  if (!create && (options.schema !== undefined || options.samples !== undefined)) {
    throw new LoomError("schema and samples describe a new dataset, so they need create.");
  }
  const folder = create ? datasetFolder(name, store) : findDataset(name, store);
  return withWriter(folder, { command: "edit" }, async (writer) => {
    const view = new DatasetView(folder);
    const change = writer.begin();
    const start = create ? await emptyStart(view, name, options) : storedStart(view, change);
    const edited = await editRows(start.rows, edits, options, FILES);
    const { rows } = edited;
    const { digest } = await stageRows(change, rows, options);
    for (const [index, { slot, read }] of start.samples.entries()) {
      await pause(options, "place rows", index / start.samples.length);
      const revised = await followEdit(edited, read(), slot, options);
      const home = change.stageInto(samplePath(slot));
      if (create) writePlainConfig(home);
      writeFinishedSample(home, revised, rows.table().rowIds, digest);
    }
    stageFidelity(change, rows);
    change.commit();
    ensureQueryConfig(folder);
    return {
      folder,
      rowCount: rows.rowCount,
      columnCount: rows.transforms.columns.filter(({ coding }) => coding).length,
      sampleCount: start.samples.length,
    };
  });
}
