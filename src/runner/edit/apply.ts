import { LoomError } from "../../common/errors.js";
import { refuseUnknown } from "../../common/options.js";
import { Random } from "../../model/random.js";
import type { AssignedSample } from "../../model/sample.js";
import { type Dataset, datasetOf, type IngestedRows } from "../dataset/dataset.js";
import { atRow, RowCollector, rowEncoder } from "../dataset/encode.js";
import { forEachRow, pause } from "../dataset/pace.js";
import { Chain } from "../../sampler/chain.js";
import { defaultEffort } from "../../sampler/defaults.js";
import { observationCountOf } from "../../sampler/observations.js";
import type { Problem } from "../../sampler/plan.js";
import { reviseSample } from "../../sampler/revise.js";
import { setCells, updateCells } from "./cells.js";
import { Draft } from "./draft.js";
import { checkEdits, type Edit, type EditOf, OVERWRITE_MODES } from "./edits.js";
import { EDIT_OPTIONS, type EditOptions } from "./inputs.js";
import { appendColumns, appendRows, removeColumns, removeRows } from "./shape.js";

export interface EditedRows {
  rows: IngestedRows;
  /** Carries a sample of the former rows over to these. Each number has its own random stream. */
  revise(sample: AssignedSample, sampleNumber: number): AssignedSample;
}

const isCellEdit = (edit: Edit): edit is EditOf<"set" | "clear"> =>
  edit.op === "set" || edit.op === "clear";

async function applyAll(draft: Draft, edits: readonly Edit[], options: EditOptions): Promise<void> {
  for (let index = 0; index < edits.length; index++) {
    const edit = edits[index];
    const place = `The edits, item ${index + 1}`;
    if (isCellEdit(edit)) {
      // A run of them shares one pass over the table.
      const run = [edit];
      const firstNumber = index + 1;
      for (let next; (next = edits[index + 1]) && isCellEdit(next); index++) run.push(next);
      await setCells(draft, run, firstNumber, options);
    } else if (edit.op === "update") await updateCells(draft, edit, options);
    else if (edit.op === "appendRows") await appendRows(draft, edit, options);
    else if (edit.op === "appendColumns") await appendColumns(draft, edit, options);
    else if (edit.op === "removeRows") removeRows(draft, edit, place);
    else removeColumns(draft, edit, place);
  }
}

function checkOptions({ overwrite = "always", seed = 0 }: EditOptions): void {
  if (!OVERWRITE_MODES.includes(overwrite)) {
    throw new LoomError(
      `overwrite must be one of ${OVERWRITE_MODES.join(", ")}, not ${overwrite}.`,
    );
  }
  if (!Number.isSafeInteger(seed) || seed < 0) {
    throw new LoomError(`seed must be a whole number from 0 up, not ${seed}.`);
  }
}

function problemOf({ features, table, transforms }: IngestedRows): Problem {
  return { features, table: table(), hyperpriors: transforms.hyperpriors };
}

const SETTLING_SHARE = 1 / 4;

/** Kinds and priors that were learned from a minority of the rows get a short run on all of them. */
function settle(
  problem: Problem,
  start: AssignedSample,
  seed: number,
  sampleIndex: number,
): AssignedSample {
  const { work } = defaultEffort(problem.features, observationCountOf(problem.table));
  const chain = Chain.from(
    problem,
    { seed, sampleIndex, budget: { work: SETTLING_SHARE * work } },
    start,
  );
  while (!chain.finished) chain.step();
  return chain.result();
}

/** Applies the edits in order. `base` is left as it is, so a refusal changes nothing. */
export async function editRows(
  base: IngestedRows,
  edits: Edit | readonly Edit[],
  options: EditOptions,
): Promise<EditedRows> {
  const checked = checkEdits(edits);
  checkOptions(options);
  const draft = new Draft(base);
  await applyAll(draft, checked, options);

  // Encoding every row afresh makes the features exactly what a later `ingest` would rebuild.
  const { transforms, rowCount } = draft;
  const encode = rowEncoder(transforms);
  const collector = new RowCollector(transforms, rowCount);
  const pass = { ...options, stage: "edit", rowCount, width: transforms.features.length };
  await forEachRow(draft.read(), pass, (row) =>
    atRow(
      () => `The row ${JSON.stringify(row.userId)}`,
      () => collector.add(encode(row)),
    ),
  );
  const lineage = draft.finish();
  const rows = collector.finish(lineage, function* () {
    for (const { cells } of draft.read()) yield cells;
  });

  // Features are matched by name, and one that was removed must not match its namesake.
  const features = base.features.map((each) =>
    draft.keepsFeature(each.name) ? each : { ...each, name: "" },
  );
  const [before, after] = [{ ...problemOf(base), features }, problemOf(rows)];
  const { seed = 0 } = options;
  return {
    rows,
    revise(sample, sampleIndex) {
      const random = new Random(seed, sampleIndex, lineage.edits.length);
      const revised = reviseSample(before, after, sample, random);
      const isOutgrown = rowCount > 2 * base.rowCount && after.features.length > 0;
      return isOutgrown ? settle(after, revised, seed, sampleIndex) : revised;
    },
  };
}

/** The edited dataset, held in memory. */
export async function editDataset(
  dataset: Dataset,
  edits: Edit | readonly Edit[],
  options: EditOptions = {},
): Promise<Dataset> {
  refuseUnknown(options, EDIT_OPTIONS);
  const { rows, revise } = await editRows(dataset, edits, options);
  const samples: AssignedSample[] = [];
  for (const [index, sample] of dataset.samples.entries()) {
    await pause(options, "place rows", index / dataset.samples.length);
    samples.push(
      revise({ sample, assignments: dataset.assignments(index) }, dataset.sampleNumbers[index]),
    );
  }
  // Held, or else each edit would keep all the tables before it alive.
  const cells = [...rows.cellRows()];
  return {
    ...datasetOf({ ...rows, cellRows: () => cells }, samples, dataset.sampleNumbers),
    name: dataset.name,
  };
}
