import { LoomError } from "../../common/errors.js";
import type { Information } from "../../model/predictive/types.js";
import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { type ColumnSet, Informant, linfoot } from "./informant.js";

/** I(targets; predictors) for each set of predictors. */
export function informationAbout(
  informant: Informant,
  targets: ColumnSet,
  sets: ColumnSet[],
): Information[] {
  const both = sets.flat().find((column) => targets.includes(column));
  if (both)
    throw new LoomError(`${JSON.stringify(both.name)} cannot be both a target and a predictor.`);
  informant.warnOfUnits("The proportion", targets, "The linfoot figure does not.");
  return informant.informationsWith(targets, sets);
}

export function informationCells({ value, first }: Information): Value[] {
  return [value, first.value > 0 ? value / first.value : null, linfoot(value)];
}

export const infoProp: Answerer<"infoProp"> = (context, { targets, predictors, ...setting }) => ({
  rows: informationAbout(new Informant(context, setting), targets, [predictors]).map(
    informationCells,
  ),
});
