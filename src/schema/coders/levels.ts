import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import { isUnbounded, UNSEEN_LEVEL } from "../../model/feature.js";
import { parsePlainNumber } from "../../table/spelling/number.js";
import type { Outcome, Value } from "../codec.js";
import { CellError, UnknownLevelError } from "../errors.js";
import { LevelIndex, numbersOf, OTHER_LEVEL } from "../levels.js";
import type { LevelsCoding } from "../transforms.js";
import {
  type Coder,
  type CoderContext,
  codesEvent,
  isWithin,
  mapLimit,
  type Present,
  valuesOfCodes,
} from "./coder.js";

/** Categories, bounded or not, and ordinals. */
export function levelsCoder(
  { feature, levels, order }: LevelsCoding,
  context: CoderContext,
): Coder {
  const featureId = context.idOf(feature);
  const takesUnseen = isUnbounded(context.features[featureId]);
  const index = new LevelIndex(levels);
  const numbers = numbersOf(levels);
  const values: Value[] = numbers ?? levels;
  const codes = order ?? levels.map((_, code) => code);
  const ranks: number[] = [];
  codes.forEach((code, rank) => (ranks[code] = rank));

  const unknown = (cell: Present): CellError => {
    const hint = didYouMean(String(cell), levels, 3);
    return new UnknownLevelError(context.column, `${quote(cell)} is not one of its levels.${hint}`);
  };
  const codeOf = (cell: Present): number => {
    const code = index.codeOf(String(cell)) ?? (takesUnseen ? UNSEEN_LEVEL : undefined);
    if (code === undefined) throw unknown(cell);
    return code;
  };
  const areNumbersInOrder = codes.every(
    (code, rank) => numbers && (!order || rank === 0 || numbers[code] > numbers[codes[rank - 1]]),
  );
  const positions = numbers && areNumbersInOrder ? numbers : order && ranks;
  const positionOf = (cell: Present): number => {
    const position =
      positions === numbers
        ? parsePlainNumber(String(cell))
        : ranks[index.codeOf(String(cell)) ?? -1];
    if (!Number.isFinite(position)) throw unknown(cell);
    return position;
  };
  const outcomeOf = (code: number): Outcome => ({
    value: values[code],
    cells: [{ featureId, value: code }],
    ...(order && { position: ranks[code] }),
  });

  return {
    featureIds: [featureId],
    write(cell, row) {
      row[featureId] = codeOf(cell);
    },
    isObserved: (row) => !Number.isNaN(row[featureId]),
    read: (row) => values[row[featureId]] ?? OTHER_LEVEL,
    readEach: (cells) => valuesOfCodes(cells, values, OTHER_LEVEL),
    format: (value) => levels[index.codeOf(String(value)) ?? -1] ?? String(value),
    among: (cells) => codesEvent(featureId, cells.map(codeOf)),
    within(low, high) {
      if (!positions) {
        const problem = "its levels have no order. List the ones you mean, or declare it ordinal.";
        throw new CellError(context.column, problem);
      }
      const [from, to] = [mapLimit(low, positionOf), mapLimit(high, positionOf)];
      return codesEvent(
        featureId,
        codes.filter((code) => isWithin(positions[code], from, to)),
      );
    },
    target() {
      const other = {
        value: OTHER_LEVEL,
        cells: [{ featureId, value: UNSEEN_LEVEL }],
        unseen: true,
      };
      return { outcomes: [...codes.map(outcomeOf), ...(takesUnseen ? [other] : [])] };
    },
  };
}
