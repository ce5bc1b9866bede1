import { quote } from "../../common/wording.js";
import type { Value } from "../codec.js";
import { UnknownLevelError } from "../errors.js";
import { truthOf } from "../levels.js";
import type { BooleanCoding } from "../transforms.js";
import {
  type Coder,
  type CoderContext,
  codesEvent,
  isWithin,
  mapLimit,
  type Present,
  valuesOfCodes,
} from "./coder.js";

/** Booleans for true and false, numbers for 1 and 0, and otherwise the user's own words. */
function valuesOf(spellings: [string, string]): Value[] {
  if (spellings.join().toLowerCase() === "false,true") return [false, true];
  return spellings.every((text, truth) => Number(text) === truth) ? [0, 1] : spellings;
}

export function booleanCoder({ feature, spellings }: BooleanCoding, context: CoderContext): Coder {
  const featureId = context.idOf(feature);
  const values = valuesOf(spellings);
  const codeOf = (cell: Present): number => {
    const code = cell === spellings[0] ? 0 : cell === spellings[1] ? 1 : truthOf(String(cell));
    if (code !== undefined) return code;
    const problem = `${quote(cell)} is neither ${spellings.map(quote).join(" nor ")}.`;
    throw new UnknownLevelError(context.column, problem);
  };
  return {
    featureIds: [featureId],
    write(cell, row) {
      row[featureId] = codeOf(cell);
    },
    isObserved: (row) => !Number.isNaN(row[featureId]),
    read: (row) => values[row[featureId]],
    readEach: (cells) => valuesOfCodes(cells, values, null),
    format: (value) => spellings[codeOf(value)],
    among: (cells) => codesEvent(featureId, cells.map(codeOf)),
    within(low, high) {
      const [from, to] = [mapLimit(low, codeOf), mapLimit(high, codeOf)];
      return codesEvent(
        featureId,
        [0, 1].filter((code) => isWithin(code, from, to)),
      );
    },
    target: () => ({
      outcomes: values.map((value, code) => ({ value, cells: [{ featureId, value: code }] })),
    }),
  };
}
