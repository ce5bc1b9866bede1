import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { refuseUnknown } from "../../common/options.js";
import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import { Random } from "../../model/random.js";
import { type AssignedSample, warpsOf } from "../../model/sample.js";
import { Chain } from "../../sampler/chain.js";
import { defaultEffort } from "../../sampler/defaults.js";
import { observationCountOf } from "../../sampler/observations.js";
import type { Plan, Problem } from "../../sampler/plan.js";
import { reviseSample } from "../../sampler/revise.js";
import { rescaledFeatures } from "../../sampler/start/outdated.js";
import { numberCodingOf, refitNumbers } from "../../schema/extend/extend.js";
import { featureNamesOf } from "../../schema/transforms.js";
import { type Dataset, datasetOf, type IngestedRows } from "../dataset/dataset.js";
import { atRow, RowCollector, rowEncoder } from "../dataset/encode.js";
import { forEachRow, pause } from "../dataset/pace.js";
import { setCells, updateCells } from "./cells.js";
import { Draft } from "./draft.js";
import { checkEdits, type Edit, type EditOf, OVERWRITE_MODES } from "./edits.js";
import { EDIT_OPTIONS, type EditOptions, placesInDataset, tableOf } from "./inputs.js";
import { appendColumns, appendRows, removeColumns, removeRows } from "./shape.js";

export interface EditedRows {
  rows: IngestedRows;
  /** Carries a sample of the former rows over to these. Each number has its own random stream. */
  revise(sample: AssignedSample, sampleNumber: number): Promise<AssignedSample>;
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

/** A short run on all the rows, for a sample that was learned from a minority of them or on other scales. */
async function settle(
  problem: Problem,
  start: AssignedSample,
  plan: Omit<Plan, "budget">,
  { signal }: TaskControl,
): Promise<AssignedSample> {
  const { work } = defaultEffort(problem.features, observationCountOf(problem.table));
  const chain = Chain.from(problem, { ...plan, budget: { work: SETTLING_SHARE * work } }, start);
  while (!chain.finished) {
    chain.step();
    await pause({ signal }, "edit");
  }
  return chain.result();
}

/** Encoding every row afresh makes the features exactly what a later `ingest` would rebuild. */
async function encodeDraft(draft: Draft, control: TaskControl): Promise<RowCollector> {
  const { transforms, rowCount } = draft;
  const encode = rowEncoder(transforms);
  const collector = new RowCollector(transforms, rowCount);
  const pass = { ...control, stage: "edit", rowCount, width: transforms.features.length };
  await forEachRow(draft.read(), pass, (row) =>
    atRow(
      () => `The row ${JSON.stringify(row.userId)}`,
      () => collector.add(encode(row)),
    ),
  );
  return collector;
}

/** Guesses bounds and steps again for the columns of these features. Gives all their features. */
async function refitColumns(
  draft: Draft,
  rescaled: string[],
  control: TaskControl,
): Promise<string[]> {
  const outdated = new Set(rescaled);
  for (const column of draft.transforms.columns) {
    const own = column.coding ? featureNamesOf(column.coding) : [];
    if (!own.some((name) => outdated.has(name))) continue;
    log.info(
      `The values of ${quote(column.name)} are on another scale now, so it is fitted afresh.`,
    );
    if (!numberCodingOf(column)) continue;
    const table = tableOf(draft, "The dataset", [column.name], placesInDataset(draft));
    draft.transforms = await refitNumbers(draft.transforms, table, control);
    for (const name of own) outdated.add(name);
  }
  return [...outdated];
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

  // Features are matched by name, and one that was removed must not match its namesake.
  const without = (outdated: string[]): Problem => ({
    ...problemOf(base),
    features: base.features.map((each) =>
      draft.keepsFeature(each.name) && !outdated.includes(each.name) ? each : { ...each, name: "" },
    ),
  });
  let collector = await encodeDraft(draft, options);
  const { features } = draft.transforms;
  const rescaled = draft.altersFormerRows
    ? rescaledFeatures(without([]), { features, table: collector.table })
    : [];
  const outdated = await refitColumns(draft, rescaled, options);
  if (outdated.length > 0) collector = await encodeDraft(draft, options);
  const lineage = draft.finish();
  const rows = collector.finish(lineage, function* () {
    for (const { cells } of draft.read()) yield cells;
  });

  const [before, after] = [without(outdated), problemOf(rows)];
  const refit = after.features.flatMap(({ name }, id) => (outdated.includes(name) ? [id] : []));
  const isOutgrown = rows.rowCount > 2 * base.rowCount && after.features.length > 0;
  const { seed = 0 } = options;
  return {
    rows,
    async revise(start, sampleIndex) {
      const random = new Random(seed, sampleIndex, lineage.edits.length);
      const revised = reviseSample(before, after, start, random);
      if (!isOutgrown && refit.length === 0) return revised;
      const independent = warpsOf(start.sample).size === 0;
      return settle(after, revised, { seed, sampleIndex, refit, independent }, options);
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
      await revise(
        { sample, assignments: dataset.assignments(index) },
        dataset.sampleNumbers[index],
      ),
    );
  }
  // Held, or else each edit would keep all the tables before it alive.
  const cells = [...rows.cellRows()];
  return {
    ...datasetOf({ ...rows, cellRows: () => cells }, samples, dataset.sampleNumbers),
    name: dataset.name,
  };
}
