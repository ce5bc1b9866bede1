import type { FeatureRow } from "../../model/feature-table.js";
import type { Feature } from "../../model/feature.js";
import { parseQuantity } from "../../table/spelling/quantity.js";
import { Calendar } from "../calendar.js";
import type { Alternatives, Target, Value } from "../codec.js";
import type { Coding, DateGap, GatedCoding } from "../transforms.js";

/** A cell that is not missing. */
export type Present = string | number | boolean;

export interface Limit<T = Present> {
  at: T;
  included: boolean;
}

/** The working form of a Coding. It meets no missing cells, and `row` is cleared before `write`. */
export interface Coder {
  featureIds: number[];
  write(cell: Present, row: FeatureRow): void;
  isObserved(row: FeatureRow): boolean;
  /** Only called where `isObserved`. */
  read(row: FeatureRow): Value;
  /** For a coder of one feature: `read` of each of its cells. */
  readEach?: (cells: Float64Array) => Value[];
  format(value: Present): string;
  logJacobian?(row: FeatureRow): number;
  /** The event that the column holds one of the cells, as a probability rather than a density. */
  among(cells: Present[]): Alternatives;
  within(low?: Limit, high?: Limit): Alternatives;
  target(given?: FeatureRow): Target;
}

export interface CoderContext {
  column: string;
  features: readonly Feature[];
  gaps: readonly DateGap[];
  idOf(feature: string): number;
}

/** Reads a cell as the number, or the days since 1970, that a coding holds within it; or as NaN. */
export function quantityReader(coding: Coding): (cell: Present) => number {
  if ("inner" in coding) return quantityReader(coding.inner);
  if (coding.form === "number")
    return (cell) => (typeof cell === "number" ? cell : parseQuantity(String(cell), coding));
  if (coding.form !== "date") return () => NaN;
  const calendar = new Calendar(coding);
  return (cell) => calendar.daysOf(calendar.find(String(cell))?.time ?? NaN);
}

/** Gives the position of a cell among a coded column's labels, however its value is spelled; or −1. */
export function codeFinder(coding: GatedCoding): (cell: Present) => number {
  const { labels = [] } = coding;
  const read = quantityReader(coding);
  const values = labels.map(read);
  return (cell) => Math.max(labels.indexOf(String(cell)), values.indexOf(read(cell)));
}

export function isWithin(x: number, low?: Limit<number>, high?: Limit<number>): boolean {
  const isAbove = !low || x > low.at || (low.included && x === low.at);
  return isAbove && (!high || x < high.at || (high.included && x === high.at));
}

export function mapLimit<T>(
  limit: Limit | undefined,
  read: (at: Present) => T,
): Limit<T> | undefined {
  return limit && { at: read(limit.at), included: limit.included };
}

/** The value of each code; `other` for those beyond the list. */
export function valuesOfCodes(
  codes: Float64Array,
  values: readonly Value[],
  other: Value,
): Value[] {
  const cells = new Array<Value>(codes.length);
  for (let i = 0; i < codes.length; i++)
    cells[i] = codes[i] < values.length ? values[codes[i] | 0] : other;
  return cells;
}

/** The event that a discrete feature has one of the codes. */
export function codesEvent(featureId: number, codes: number[]): Alternatives {
  const distinct = [...new Set(codes)];
  if (distinct.length === 0) return [];
  return [[distinct.length > 1 ? { featureId, codes: distinct } : { featureId, value: codes[0] }]];
}
