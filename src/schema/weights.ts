import { quote } from "../common/wording.js";
import { parseNumber } from "../table/spelling/number.js";
import type { DecimalMark } from "../table/table.js";
import { CellError } from "./errors.js";
import { levelKey } from "./levels.js";
import type { Weighting } from "./transforms.js";

/** How many observations a row stands for. Throws a CellError for a bad weight. */
export type Weigher = (cells: readonly string[]) => number;

function readWeight(cell: string, decimal: DecimalMark, column: string): number {
  const weight = parseNumber(cell, decimal);
  if (weight >= 0) return weight;
  const problem = cell === "" ? "the weight is empty" : `${quote(cell)} is not a weight`;
  throw new CellError(column, `${problem}. Every row needs a number, 0 or more.`);
}

export function weigherOf(weighting: Weighting | undefined, header: readonly string[]): Weigher {
  const factors: Weigher[] = [];
  if (weighting?.column && header.includes(weighting.column.name)) {
    const { name, decimal } = weighting.column;
    const index = header.indexOf(name);
    factors.push((cells) => readWeight(cells[index], decimal, name));
  }
  for (const { column, factors: levels } of weighting?.levels ?? []) {
    const index = header.indexOf(column);
    const byKey = new Map(levels.map(([level, factor]) => [levelKey(level), factor]));
    if (index >= 0) factors.push((cells) => byKey.get(levelKey(cells[index])) ?? 1);
  }
  return (cells) => factors.reduce((weight, factor) => weight * factor(cells), 1);
}
