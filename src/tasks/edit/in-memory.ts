import { refuseUnknown } from "../../common/options.js";
import { pause } from "../../common/pause.js";
import { type Dataset, datasetOf } from "../../dataset/dataset.js";
import { editRows } from "../../dataset/edit/apply.js";
import type { EditSources } from "../../dataset/edit/draft.js";
import type { Edit } from "../../dataset/edit/edits.js";
import { EDIT_OPTIONS, type EditOptions } from "../../dataset/edit/inputs.js";
import type { AssignedSample } from "../../model/sample.js";
import { loadCodebook } from "../../runner/read-codebook.js";
import { followEdit } from "../../sampler/follow-edit.js";
import { openTable } from "../../table/open.js";

export const FILES: EditSources = { openTable, loadCodebook };

/** The edited dataset, held in memory. */
export async function editDataset(
  dataset: Dataset,
  edits: Edit | readonly Edit[],
  options: EditOptions = {},
): Promise<Dataset> {
  refuseUnknown(options, EDIT_OPTIONS);
  const edited = await editRows(dataset, edits, options, FILES);
  const { rows } = edited;
  const samples: AssignedSample[] = [];
  for (const [index, sample] of dataset.samples.entries()) {
    await pause(options, "place rows", index / dataset.samples.length);
    const former = { sample, assignments: dataset.assignments(index) };
    samples.push(await followEdit(edited, former, dataset.sampleNumbers[index], options));
  }
  // Held, or else each edit would keep all the tables before it alive.
  const cells = [...rows.cellRows()];
  return {
    ...datasetOf({ ...rows, cellRows: () => cells }, samples, dataset.sampleNumbers),
    name: dataset.name,
  };
}
