import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { forEachRow } from "../../common/pause.js";
import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import { numberCodingOf, refitNumbers } from "../../schema/extend/extend.js";
import { featureNamesOf } from "../../schema/transforms.js";
import { type IngestedRows, problemOf } from "../dataset.js";
import { atRow, RowCollector, rowEncoder } from "../encode.js";
import { rescaledFeatures } from "../rescaled.js";
import { setCells, updateCells } from "./cells.js";
import { Draft, type EditSources } from "./draft.js";
import { checkEdits, type Edit, type EditOf, OVERWRITE_MODES } from "./edits.js";
import { type EditOptions, placesInDataset, tableOf } from "./inputs.js";
import { appendColumns, appendRows, removeColumns, removeRows } from "./shape.js";

export interface EditedRows {
  rows: IngestedRows;
  /** The rows before the edit. Features are matched by name, so one that does not carry over has none. */
  former: IngestedRows;
  /** The ids of the features that are on another scale now. */
  refit: number[];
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
  sources: EditSources,
): Promise<EditedRows> {
  const checked = checkEdits(edits);
  checkOptions(options);
  const draft = new Draft(base, sources);
  await applyAll(draft, checked, options);

  const without = (outdated: string[]): IngestedRows => ({
    ...base,
    features: base.features.map((each) =>
      draft.keepsFeature(each.name) && !outdated.includes(each.name) ? each : { ...each, name: "" },
    ),
  });
  let collector = await encodeDraft(draft, options);
  const { features } = draft.transforms;
  const rescaled = draft.altersFormerRows
    ? rescaledFeatures(problemOf(without([])), { features, table: collector.table })
    : [];
  const outdated = await refitColumns(draft, rescaled, options);
  if (outdated.length > 0) collector = await encodeDraft(draft, options);
  const lineage = await draft.finish();
  const rows = collector.finish(lineage, function* () {
    for (const { cells } of draft.read()) yield cells;
  });

  const refit = rows.features.flatMap(({ name }, id) => (outdated.includes(name) ? [id] : []));
  return { rows, former: without(outdated), refit };
}
