import type { DecimalMark } from "../table.js";
import { type DurationStyle, readDuration } from "./duration.js";
import { parseNumber } from "./number.js";
import { parseWithUnit, type UnitStyle } from "./unit.js";

/** How a column spells its numbers. Plain JSON, so that it can be stored. */
export interface NumberStyle {
  decimal: DecimalMark;
  /** Written with a percent sign. If "unsigned", the rows had none, and their `13` means 0.13. */
  percent?: "signed" | "unsigned";
  unit?: UnitStyle;
  /** The numbers are seconds. */
  duration?: DurationStyle;
}

/** A cell's number in a column of this style, or NaN. A bare number is in the column's own unit. */
export function parseQuantity(cell: string, style: NumberStyle): number {
  const { decimal, percent, unit, duration } = style;
  if (unit) return parseWithUnit(cell, unit, decimal);
  const seconds = duration && readDuration(cell, duration, decimal)?.seconds;
  const isUnsigned = percent === "unsigned" && !cell.includes("%");
  return seconds ?? parseNumber(isUnsigned ? `${cell}%` : cell, decimal);
}
