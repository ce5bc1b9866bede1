import { LoomError } from "../../common/errors.js";
import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import type { Table } from "../../table/table.js";
import { gatherRemarks } from "../describe.js";
import { FeatureList } from "../feature-list.js";
import { GapFitter } from "../fit/gaps.js";
import { WeightFitter } from "../fit/weighting.js";
import { guessId } from "../guess/id.js";
import { guessType } from "../guess/type.js";
import type { ColumnTransform, RuleChoices, Transforms } from "../transforms.js";
import type { Guess } from "../types.js";
import { fitColumns, profileTable } from "./columns.js";
import { visitRows } from "./pass.js";
import type { Profile } from "./profile.js";
import { adoptDeclared, type SchemaOptions } from "./specs.js";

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

function checkSomeModelled(table: Table, columns: readonly ColumnTransform[]): void {
  if (columns.some(({ coding }) => coding)) return;
  const reasons = columns
    .slice(0, 5)
    .map(({ name, type, remarks }) => [`${quote(name)} is ${type}.`, ...remarks].join(" "));
  throw new LoomError(`${table.name} has no column to model. ${reasons.join(" ")}`);
}

function textsOf({ add, veto }: RuleChoices<{ text: string }>): RuleChoices<string> {
  return {
    add: add.map(({ text }) => text),
    veto: veto === "all" ? veto : veto.map(({ text }) => text),
  };
}

/** Reads the table, in bounded memory, and settles whatever the codebook leaves open. */
export async function surveyTable(table: Table, options: SurveyOptions = {}): Promise<Survey> {
  const { codebook, allowEmpty } = options;
  const { profiles, rowCount } = await profileTable(table, options);
  if (rowCount === 0 && !allowEmpty)
    throw new LoomError(`${table.name} has no rows, so there is nothing to learn from.`);

  const weights = new WeightFitter(profiles);
  const declared = new Map(profiles.map((each) => [each, adoptDeclared(each, table)]));
  const index = profiles.find(
    ({ name, tally }) =>
      table.hints.declared?.get(name)?.type === "id" && tally.uniqueness?.repeats() === 0,
  );
  const id = guessId(profiles) ?? index;
  const leftOut = new Set(
    codebook?.others === "unused"
      ? profiles.filter((each) => each.spec.where === undefined && each !== id)
      : [],
  );
  const guess = (profile: Profile): Guess => {
    if (profile === id) return { type: "id", why: "Its values name the rows." };
    return leftOut.has(profile)
      ? { type: "unused" }
      : (declared.get(profile) ?? guessType(profile));
  };
  const features = new FeatureList(table.columns);
  const { columns, warnings } = await fitColumns(table, profiles, guess, features, options);
  warnings.push(
    ...gatherRemarks(
      [...leftOut].map(({ name }) => [name, "left out, for want of an entry in the schema."]),
    ),
  );
  if (!allowEmpty) checkSomeModelled(table, columns);

  const gapFitter = new GapFitter(columns, table.columns);
  if (gapFitter.pairs.length > 0 || weights.needsRows) {
    await visitRows(table, options, (cells) => {
      gapFitter.add(cells);
      weights.add(cells);
    });
  }
  const gaps = gapFitter.finish(features);
  const weighting = weights.finish(rowCount);
  const idColumn = columns.find(({ type }) => type === "id")?.name;
  const transforms: Transforms = {
    columns,
    features: features.sorted(),
    gaps,
    ...(idColumn !== undefined && { idColumn }),
    ...(weighting && { weighting }),
    ...(codebook?.hyperpriors && { hyperpriors: codebook.hyperpriors }),
    ...(codebook?.rules && { rules: textsOf(codebook.rules) }),
  };
  return { transforms, rowCount, warnings };
}
