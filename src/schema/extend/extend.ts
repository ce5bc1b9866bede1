import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import { splitMissing } from "../../table/spelling/missing.js";
import type { Table } from "../../table/table.js";
import type { Codebook, ColumnSpec } from "../codebook/codebook.js";
import { codebookOf } from "../codebook/write.js";
import { gatherRemarks } from "../describe.js";
import { CellError } from "../errors.js";
import { FeatureList } from "../feature-list.js";
import { GapFitter } from "../fit/gaps.js";
import { guessType } from "../guess/type.js";
import { missingCellTest } from "../missing.js";
import { fitColumns, profileTable } from "../survey/columns.js";
import { visitRows } from "../survey/pass.js";
import {
  type Coding,
  type ColumnTransform,
  featureNamesOf,
  layersOf,
  type NumberCoding,
  type Transforms,
} from "../transforms.js";
import { widenerOf } from "./widen.js";

export interface ExtendOptions extends TaskControl {
  /** Says what the new columns are; without it they are guessed. */
  codebook?: Codebook;
  /** Of the whole dataset, of which the table holds the rows that are new or changed. */
  rowCount?: number;
}

/** Fits the table's columns that are new, or that waited for values. Gives the warnings. */
async function addColumns(
  { columns }: Transforms,
  table: Table,
  features: FeatureList,
  options: ExtendOptions,
): Promise<string[]> {
  const known = new Map(columns.map((column) => [column.name, column]));
  const isOpen = (name: string): boolean =>
    !known.has(name) || known.get(name)?.awaits !== undefined;
  if (!table.columns.some(isOpen)) return [];
  const profiles = (await profileTable(table, options)).profiles.filter(({ name }) => isOpen(name));
  for (const { name, spec } of profiles) {
    const { awaits = "guess", notes } = known.get(name) ?? {};
    if (awaits !== "guess") spec.type ??= awaits;
    spec.notes ??= notes;
    if (spec.type === "id" || spec.type === "weight" || spec.weights) {
      throw new CellError(
        name,
        "ids and weights cannot be added later. Transform the table again.",
      );
    }
  }
  const fitted = await fitColumns(table, profiles, guessType, features, options);
  for (const column of fitted.columns) {
    const index = columns.findIndex(({ name }) => name === column.name);
    columns[index < 0 ? columns.length : index] = column;
  }
  return fitted.warnings;
}

/**
 * Transforms that also hold the table's cells and columns. Codes are only appended and features
 * keep their names, though not their ids; guessed bounds and steps give way. A new date column
 * gains gaps to the date columns that the table has too.
 */
export async function extendTransforms(
  before: Transforms,
  table: Table,
  options: ExtendOptions = {},
): Promise<{ transforms: Transforms; warnings: string[] }> {
  const transforms = structuredClone(before);
  const known = transforms.columns.map(({ name }) => name);
  const features = new FeatureList([...known, ...table.columns], transforms.features);
  const said: [column: string, text: string][] = [];
  const given = splitMissing(table.hints.missing, table.columns);
  const wideners = transforms.columns.flatMap(({ name, coding, missing = [] }) => {
    const index = table.columns.indexOf(name);
    if (!coding || index < 0) return [];
    const warn = (text: string): void => void said.push([name, text]);
    const isUsual = missingCellTest(coding, [...missing, ...given.of(name)]);
    const takesWords = layersOf(coding).some(({ form }) => form === "levels" || form === "mixed");
    const values = (takesWords && table.hints.notMissing) || [];
    // The stored rows hold such a spelling too, and would change their meaning with it.
    for (const cell of values.filter((value) => missing.includes(value)))
      warn(
        `${quote(cell)} stays a missing value, as it is one in the rows so far. To change that, transform the table again with --not-missing.`,
      );
    const isMissing = (cell: string): boolean =>
      isUsual(cell) && (!values.includes(cell) || missing.includes(cell));
    const context = { features, column: name, rowCount: options.rowCount, warn };
    return [{ index, isMissing, widen: widenerOf(coding, context) }];
  });

  const warnings = await addColumns(transforms, table, features, options);
  const gaps = new GapFitter(transforms.columns, table.columns);
  await visitRows(table, options, (cells) => {
    for (const { index, isMissing, widen } of wideners)
      if (!isMissing(cells[index])) widen(cells[index]);
    gaps.add(cells);
  });
  transforms.gaps = gaps.finish(features, transforms.gaps);
  warnings.push(...gatherRemarks(said));
  return { transforms: { ...transforms, features: features.sorted() }, warnings };
}

/** What the user declared of a column of numbers, and not what was guessed from its former values. */
function declaredSpec(
  column: ColumnTransform,
  coding: NumberCoding,
  transforms: Transforms,
): ColumnSpec {
  const { name, type, missing } = column;
  const entry = codebookOf({ ...transforms, columns: [column] }).columns[0];
  const declared = Object.fromEntries((coding.declared ?? []).map((key) => [key, entry[key]]));
  return {
    name,
    type,
    missing,
    labels: entry.labels as string[] | undefined,
    codes: (entry.codes as string[] | undefined) ?? [],
    unit: entry.unit,
    warp: entry.warp,
    block: entry.block,
    ...declared,
  };
}

export function numberCodingOf({ coding }: ColumnTransform): NumberCoding | undefined {
  return coding && layersOf(coding).find((layer) => layer.form === "number");
}

/** Guesses afresh the bounds and step of a column of numbers. The table has that column alone. */
export async function refitNumbers(
  before: Transforms,
  table: Table,
  control: TaskControl,
): Promise<Transforms> {
  const column = before.columns.find(({ name }) => name === table.columns[0]) as ColumnTransform;
  const coding = numberCodingOf(column) as NumberCoding;
  const own = featureNamesOf(column.coding as Coding);
  const waiting: Transforms = {
    ...before,
    columns: before.columns.map((each) =>
      each === column ? { ...each, coding: undefined, awaits: each.type } : each,
    ),
    features: before.features.filter(({ name }) => !own.includes(name)),
  };
  const codebook: Codebook = { columns: [declaredSpec(column, coding, before)], others: "guess" };
  const spelled = { ...table, hints: { decimal: coding.decimal } };
  return (await extendTransforms(waiting, spelled, { ...control, codebook })).transforms;
}

/** Transforms without these columns, their features, their gaps and the weights that they gave. */
export function removeColumns(before: Transforms, names: readonly string[]): Transforms {
  const stays = (name: string): boolean => !names.includes(name);
  const columns = before.columns.filter(({ name }) => stays(name));
  const own = new Set(columns.flatMap(({ coding }) => (coding ? featureNamesOf(coding) : [])));
  const gaps = before.gaps.filter(({ from, to }) => own.has(from) && own.has(to));
  for (const { feature } of gaps) own.add(feature);
  const { weighting, ...rest } = before;
  const transforms: Transforms = {
    ...rest,
    columns,
    gaps,
    features: before.features.filter(({ name }) => own.has(name)),
  };
  const column = weighting?.column && stays(weighting.column.name) ? weighting.column : undefined;
  const levels = weighting?.levels.filter((factors) => stays(factors.column)) ?? [];
  if (column || levels.length > 0) transforms.weighting = { ...(column && { column }), levels };
  return transforms;
}
