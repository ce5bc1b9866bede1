import { quote } from "../../common/wording.js";
import { isCount } from "../../model/feature.js";
import { formatPercent, parseNumber } from "../../table/spelling/number.js";
import { CellError } from "../errors.js";
import type { NumberCoding } from "../transforms.js";
import { type Coder, type CoderContext, mapLimit, type Present } from "./coder.js";
import { StepGrid, tidy } from "./grid.js";

/** Trailing zeros are kept up to this many decimals, as in prices. */
const MOST_PADDED_DECIMALS = 3;

export interface NumberCoder extends Coder {
  numberOf(cell: Present): number;
}

/** The number in a cell that is not missing. */
export function readNumberCell(
  cell: Present,
  { decimal, percent }: Pick<NumberCoding, "decimal" | "percent">,
  column: string,
): number {
  const isUnsigned = percent === "unsigned" && typeof cell === "string" && !cell.includes("%");
  const number =
    typeof cell === "string" ? parseNumber(isUnsigned ? `${cell}%` : cell, decimal) : cell;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  const remedy = `If it stands for a missing value, use --missing ${quote(cell)}`;
  throw new CellError(
    column,
    `${quote(cell)} is not a number. ${remedy}; to model it, the type mixed.`,
  );
}

export function checkCount(number: number, column: string): void {
  if (Number.isInteger(number) && number >= 0) return;
  const problem = `${number} is not a count (0, 1, 2, ...). Other numbers need the type real.`;
  throw new CellError(column, problem);
}

/** Counts, reals and percents. With `skipsZero`, no value is rounded to zero. */
export function numberCoder(
  coding: NumberCoding,
  context: CoderContext,
  skipsZero = false,
): NumberCoder {
  const { scale = 1, percent } = coding;
  const featureId = context.idOf(coding.feature);
  const feature = context.features[featureId];
  const grid = new StepGrid(featureId, { ...feature, step: coding.step ?? feature.step });
  const strays = coding.strays && new Set(coding.strays);
  const logScale = Math.log(scale);
  const decimals = /^0\.(\d+)$/.exec(String(grid.step * scale))?.[1].length ?? 0;

  const numberOf = (cell: Present): number => readNumberCell(cell, coding, context.column);
  const featureOf = (cell: Present): number => numberOf(cell) / scale;
  const recorded = (x: number): number => {
    if (strays?.has(x)) return x;
    let nearest = grid.nearest(x);
    if (skipsZero && nearest === 0) nearest = grid.nearest(x < 0 ? -grid.step : grid.step);
    return scale === 1 ? nearest : tidy(nearest * scale);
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
      const text = String(number);
      if (decimals === 0 || decimals > MOST_PADDED_DECIMALS || text.includes("e")) return text;
      const point = text.indexOf(".");
      return point < 0 ? `${text}.${"0".repeat(decimals)}` : text.padEnd(point + 1 + decimals, "0");
    },
    logJacobian: (row) => (Number.isNaN(row[featureId]) ? 0 : 0 - logScale),
    among: (cells) => grid.among(cells.map(featureOf), skipsZero),
    within: (low, high) =>
      grid.within(mapLimit(low, featureOf), mapLimit(high, featureOf), skipsZero),
    target() {
      const valueOf = (number: number): number => recorded(number / scale);
      return {
        outcomes: [],
        numeric: { gate: [], featureId, offset: 0, scale, isDate: false, valueOf },
      };
    },
  };
}
