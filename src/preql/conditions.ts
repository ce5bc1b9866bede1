import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import type { CellInput, CellCondition, Range } from "../schema/codec.js";

/**
 * What is known of one column: a value (`"GEO"`), one of a set (`["LEO", "MEO"]`), a range
 * (`{ gt: 100, lte: 500 }`), or `null` for "is missing" where the column's absence is modelled.
 */
export type ColumnCondition = CellInput | readonly CellInput[] | Range;

/** Conditions by column name. All of them hold at once; `undefined` says nothing. */
export type Conditions = Readonly<Record<string, ColumnCondition>>;

export const RANGE_SIGNS = { gt: ">", gte: ">=", lt: "<", lte: "<=" } as const;

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  return !Array.isArray(value) && !(value instanceof Date);
}

export function isCell(value: unknown): value is CellInput {
  return value instanceof Date || value === null || !["object", "function"].includes(typeof value);
}

/** Tells the forms of a condition apart, and refuses anything that is none of them. */
export function readCondition(column: string, condition: unknown): CellCondition {
  const refuse = (problem: string): never => {
    throw new LoomError(`The condition on ${JSON.stringify(column)} ${problem}`);
  };
  if (condition === null) return { missing: true };
  if (isCell(condition)) return { value: condition };
  const members = Object.values(condition as object).filter((member) => member !== undefined);
  if (members.length === 0) refuse("is empty. Give a value, a list, or limits such as { gt: 3 }.");
  if (!members.every(isCell)) refuse("may hold only plain values.");
  if (Array.isArray(condition)) return { oneOf: members };
  for (const key of Object.keys(condition as object)) {
    if (Object.hasOwn(RANGE_SIGNS, key)) continue;
    const hint = didYouMean(key, Object.keys(RANGE_SIGNS));
    refuse(`has the limit ${JSON.stringify(key)}; a range takes gt, gte, lt and lte.${hint}`);
  }
  return { range: condition as Range };
}

/** A condition as the command line would take it. */
export function describeCondition(column: string, condition: CellCondition): string {
  const spell = (cell: CellInput): string =>
    cell instanceof Date ? cell.toISOString() : String(cell ?? "");
  if ("value" in condition) return `${column}=${spell(condition.value)}`;
  if ("oneOf" in condition) return `${column}=${condition.oneOf.map(spell).join("|")}`;
  if ("missing" in condition) return `${column}=`;
  return Object.entries(RANGE_SIGNS)
    .map(([key, sign]) => ({ sign, limit: condition.range[key as keyof Range] }))
    .filter(({ limit }) => limit !== undefined)
    .map(({ sign, limit }) => `${column}${sign}${spell(limit)}`)
    .join(" ");
}
