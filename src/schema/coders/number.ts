import { quote } from "../../common/wording.js";
import { isCount } from "../../model/feature.js";
import { spellDuration } from "../../table/spelling/duration.js";
import { formatPercent } from "../../table/spelling/number.js";
import { type NumberStyle, parseQuantity } from "../../table/spelling/quantity.js";
import { formatWithUnit } from "../../table/spelling/unit.js";
import { CellError } from "../errors.js";
import type { NumberCoding } from "../transforms.js";
import { type Coder, type CoderContext, mapLimit, type Present } from "./coder.js";
import { StepGrid, tidy } from "./grid.js";

/** Trailing zeros are kept up to this many decimals, as in prices. */
const MOST_PADDED_DECIMALS = 3;

const finite = (x: number): number => Math.max(-Number.MAX_VALUE, Math.min(x, Number.MAX_VALUE));

export interface NumberCoder extends Coder {
  numberOf(cell: Present): number;
}

/** The number in a cell that is not missing. */
export function readNumberCell(cell: Present, style: NumberStyle, column: string): number {
  const number = typeof cell === "string" ? parseQuantity(cell, style) : cell;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  const remedy = `If it stands for a missing value, use --missing ${quote(cell)}`;
  const { duration, unit } = style;
  const expected = duration
    ? `a duration, such as ${spellDuration(5400, duration)}`
    : `a number${unit?.base ? ` in ${unit.base}` : ""}`;
  const problem = `${quote(cell)} is not ${expected}.`;
  throw new CellError(column, `${problem} ${remedy}; to model it, the type mixed.`);
}

export function checkCount(number: number, column: string): void {
  if (Number.isInteger(number) && number >= 0) return;
  const problem = `${number} is not a count (0, 1, 2, ...). Other numbers need the type real.`;
  throw new CellError(column, problem);
}

/** Counts, reals, percents and durations. With `skipsZero`, no value is rounded to zero. */
export function numberCoder(
  coding: NumberCoding,
  context: CoderContext,
  skipsZero = false,
): NumberCoder {
  const { scale = 1, percent, unit, duration, span } = coding;
  const featureId = context.idOf(coding.feature);
  const feature = context.features[featureId];
  const grid = new StepGrid(featureId, { ...feature, step: coding.step ?? feature.step });
  const strays = coding.strays && new Set(coding.strays);
  const logScale = Math.log(scale);
  const decimals = /^0\.(\d+)$/.exec(String(grid.step * scale))?.[1].length ?? 0;

  const numberOf = (cell: Present): number => readNumberCell(cell, coding, context.column);
  const featureOf = (cell: Present): number => finite(numberOf(cell) / scale);
  const recorded = (x: number): number => {
    if (strays?.has(x)) return x;
    let nearest = grid.nearest(x);
    if (skipsZero && nearest === 0) nearest = grid.nearest(x < 0 ? -grid.step : grid.step);
    return finite(scale === 1 ? nearest : tidy(nearest * scale));
  };
  const digitsOf = (number: number): string => {
    const text = String(number);
    if (decimals === 0 || decimals > MOST_PADDED_DECIMALS || text.includes("e")) return text;
    const point = text.indexOf(".");
    return point < 0 ? `${text}.${"0".repeat(decimals)}` : text.padEnd(point + 1 + decimals, "0");
  };

  return {
    featureIds: [featureId],
    numberOf,
    write(cell, row) {
      row[featureId] = featureOf(cell);
      if (isCount(feature)) checkCount(row[featureId], context.column);
    },
    isObserved: (row) => !Number.isNaN(row[featureId]),
    read: (row) => recorded(row[featureId]),
    readEach: (cells) =>
      strays || skipsZero || scale !== 1 ? Array.from(cells, recorded) : grid.nearestOfEach(cells),
    format(value) {
      const number = numberOf(value);
      if (percent) return formatPercent(number);
      if (duration) return spellDuration(number, duration);
      return unit ? formatWithUnit(number, unit, digitsOf) : digitsOf(number);
    },
    logJacobian: (row) => (Number.isNaN(row[featureId]) ? 0 : 0 - logScale),
    among: (cells) => grid.among(cells.map(featureOf), skipsZero),
    within: (low, high) =>
      grid.within(mapLimit(low, featureOf), mapLimit(high, featureOf), skipsZero),
    target() {
      const valueOf = (number: number): number => recorded(number / scale);
      return {
        outcomes: [],
        numeric: {
          gate: [],
          featureId,
          offset: 0,
          scale,
          isDate: false,
          span,
          unit: duration ? "seconds" : unit?.base,
          valueOf,
        },
      };
    },
  };
}
