import { LoomError } from "../../common/errors.js";
import type { TaskControl } from "../../common/progress.js";
import { settleSpellings } from "../../table/spelling/settle.js";
import type { Table } from "../../table/table.js";
import { quote } from "../errors.js";
import { FeatureList } from "../feature-list.js";
import { ColumnFit } from "../fit/column.js";
import { GapFitter } from "../fit/gaps.js";
import { WeightFitter } from "../fit/weighting.js";
import { guessId } from "../guess/id.js";
import { type Guess, guessType } from "../guess/type.js";
import type { ColumnTransform, Transforms } from "../transforms.js";
import { baseTypeOf, isModelled } from "../types.js";
import { visitRows } from "./pass.js";
import { type Profile, profileOf } from "./profile.js";
import { type SchemaOptions, specsOf } from "./specs.js";
import { Tally } from "./tally.js";

export interface SurveyOptions extends SchemaOptions, TaskControl {
  /** A table without rows is no error: its declared columns wait for rows to be added. */
  allowEmpty?: boolean;
}

export interface Survey {
  transforms: Transforms;
  rowCount: number;
  /** Whole sentences for the user. The table's own `notes` are not among them. */
  warnings: string[];
}

const NOT_LISTED = "The schema does not list it.";

/** The first pass. */
export async function profileTable(
  table: Table,
  options: SurveyOptions,
): Promise<{ profiles: Profile[]; rowCount: number }> {
  const specs = specsOf(table, options);
  const tallies = specs.map((spec) => {
    const values = [...(spec.levels ?? []), ...(spec.labels ?? [])];
    const missing = (table.hints.missing ?? []).filter((cell) => !values.includes(cell));
    return new Tally([...missing, ...(spec.missing ?? [])], spec.type === undefined);
  });
  const rowCount = await visitRows(table, options, (cells) => {
    for (let index = 0; index < tallies.length; index++) tallies[index].add(cells[index]);
  });
  const surveys = settleSpellings(
    table,
    tallies.map((tally) => tally.finish()),
  );
  return {
    rowCount,
    profiles: specs.map((spec, index) => profileOf(spec, tallies[index], surveys[index])),
  };
}

/** Gives the column its type, declared or guessed, and starts to fit it if it is modelled. */
export function startColumn(
  profile: Profile,
  guess: () => Guess,
  features: FeatureList,
  table: Table,
): { column: ColumnTransform; fit?: ColumnFit } {
  const { name, spec } = profile;
  const { type, why } = spec.type ? { type: baseTypeOf(spec.type), why: undefined } : guess();
  const column: ColumnTransform = {
    name,
    type,
    remarks: why ? [why] : [],
    ...(spec.notes && { notes: spec.notes }),
  };
  if (!isModelled(type)) return { column };
  if (spec.optional || (spec.type && spec.type !== type)) column.type = `optional_${type}`;
  return { column, fit: new ColumnFit(column, type, profile, features, table.hints) };
}

/** Completes the fits, with a second pass if one of them needs it. */
export async function finishColumns(
  table: Table,
  fits: readonly (ColumnFit | undefined)[],
  control: TaskControl,
): Promise<void> {
  const waiting = fits.flatMap((fit, index) => (fit?.needsRows ? [{ fit, index }] : []));
  if (waiting.length > 0) {
    await visitRows(table, control, (cells, where) => {
      for (const { fit, index } of waiting) fit.add(cells[index], where);
    });
  }
  for (const fit of fits) fit?.finish();
}

/** One sentence for all the columns of which the same is said. */
export function gatherWarnings(said: [column: string, text: string][]): string[] {
  const columnsByText = new Map<string, string[]>();
  for (const [column, text] of said)
    columnsByText.set(text, [...(columnsByText.get(text) ?? []), column]);
  return Array.from(columnsByText, ([text, columns]) => {
    const more = columns.length > 5 ? ` and ${columns.length - 5} more` : "";
    return `Column${columns.length > 1 ? "s" : ""} ${columns.slice(0, 5).map(quote).join(", ")}${more}: ${text}`;
  });
}

/** Reads the table, in bounded memory, and settles whatever the codebook leaves open. */
export async function surveyTable(table: Table, options: SurveyOptions = {}): Promise<Survey> {
  const { codebook, allowEmpty } = options;
  const { profiles, rowCount } = await profileTable(table, options);
  if (rowCount === 0 && !allowEmpty)
    throw new LoomError(`${table.name} has no rows, so there is nothing to learn from.`);

  const weights = new WeightFitter(profiles);
  const isListed = ({ spec }: Profile): boolean => spec.where !== undefined;
  const hasId = profiles.some(({ spec }) => spec.type === "id");
  const id = hasId
    ? undefined
    : guessId(
        profiles,
        profiles.some(({ spec }) => spec.type === "weight"),
      );
  const features = new FeatureList(table.columns);
  const started = profiles.map((profile) => {
    const guess = (): Guess => {
      if (profile === id) return { type: "id", why: "Its values name the rows." };
      const isLeftOut = codebook?.others === "unused" && !isListed(profile);
      return isLeftOut ? { type: "unused", why: NOT_LISTED } : guessType(profile);
    };
    return startColumn(profile, guess, features, table);
  });
  await finishColumns(
    table,
    started.map(({ fit }) => fit),
    options,
  );
  const columns = started.map(({ column }) => column);
  if (!columns.some(({ coding }) => coding) && !allowEmpty) {
    const reasons = columns
      .slice(0, 5)
      .map(({ name, type, remarks }) => [`${quote(name)} is ${type}.`, ...remarks].join(" "));
    throw new LoomError(`${table.name} has no column to model. ${reasons.join(" ")}`);
  }

  const gaps = new GapFitter(columns, table.columns);
  if (gaps.pairs.length > 0 || weights.needsRows) {
    await visitRows(table, options, (cells) => {
      gaps.add(cells);
      weights.add(cells);
    });
  }
  const dateGaps = gaps.finish(features);
  const weighting = weights.finish(rowCount);
  const idColumn = columns.find(({ type }) => type === "id")?.name;
  const transforms: Transforms = {
    columns,
    features: features.sorted(),
    gaps: dateGaps,
    ...(idColumn !== undefined && { idColumn }),
    ...(weighting && { weighting }),
    ...(codebook?.hyperpriors && { hyperpriors: codebook.hyperpriors }),
  };
  const said = started.flatMap(({ column, fit }) =>
    (
      fit?.warnings ??
      column.remarks
        .filter((text) => text === NOT_LISTED)
        .map(() => "Left out, as the schema has no line for it.")
    ).map((text): [string, string] => [column.name, text]),
  );
  const doubts = profiles.flatMap(({ notes }, index) => (columns[index].coding ? notes : []));
  return { transforms, rowCount, warnings: [...doubts, ...gatherWarnings(said)] };
}
