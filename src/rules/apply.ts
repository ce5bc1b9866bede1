/** What a rule says of one row. */
import type { Value } from "../schema/codec.js";
import type {
  Formula,
  FormulaTerm,
  Implication,
  Lookup,
  Rule,
  RuleRow,
  Statement,
} from "./rule.js";

/** The error of floating-point arithmetic, as a share of the numbers that enter it. */
const ROUND_OFF = 1e-12;

/** The numbers from `low` to `high`. An equation also gives the `value` that solves it. */
export interface ImpliedRange {
  low: number;
  high: number;
  /** The ends themselves are ruled out. */
  isOpen: boolean;
  value?: number;
}

/** What a rule allows in one cell: a range, or some values, or all but some. */
export type Implied = ImpliedRange | Pick<Statement, "values" | "negated">;

function numberAt(row: RuleRow, column: number): number {
  const reading = row[column];
  return typeof reading === "number" ? reading : NaN;
}

/** NaN where a number is lacking. The factor of column `without` is left out. */
function termAt({ coefficient, factors }: FormulaTerm, row: RuleRow, without = -1): number {
  let product = coefficient;
  for (const { column, power } of factors) {
    if (column === without) continue;
    product *= power === 1 ? numberAt(row, column) : numberAt(row, column) ** power;
  }
  return product;
}

/** (Σ terms)^power. */
export function rightSide({ terms, power }: Formula, row: RuleRow): number {
  let total = 0;
  for (const term of terms) total += termAt(term, row);
  return power === 1 ? total : total ** power;
}

function slackOf({ tolerance, relativeTolerance }: Formula, side: number): number {
  return tolerance + relativeTolerance * Math.abs(side);
}

function formulaHolds(formula: Formula, row: RuleRow): boolean | undefined {
  const [left, right] = [numberAt(row, formula.column), rightSide(formula, row)];
  if (!Number.isFinite(left - right)) return undefined;
  let size = Math.abs(left);
  if (formula.power === 1) for (const term of formula.terms) size += Math.abs(termAt(term, row));
  const { comparison } = formula;
  const excess =
    comparison === "="
      ? Math.abs(left - right)
      : comparison[0] === "<"
        ? left - right
        : right - left;
  const beyond = excess - slackOf(formula, right);
  return comparison.endsWith("=") ? beyond <= ROUND_OFF * size : beyond < -ROUND_OFF * size;
}

/** Undefined where nothing is known of the cell. */
export function isTrue({ column, values, negated }: Statement, row: RuleRow): boolean | undefined {
  const reading = row[column];
  // A gap may hide any value, so it settles only a statement about gaps.
  if (reading === undefined || (reading === null && !values.includes(null))) return undefined;
  return values.includes(reading) !== negated;
}

/** Whether the row keeps the rule; undefined where the rule says nothing of it. */
export function holds(rule: Rule, row: RuleRow): boolean | undefined {
  if (rule.form === "formula") return formulaHolds(rule, row);
  if (rule.form === "lookup") {
    const [entry, reading] = [rule.entries.get(row[rule.key] ?? null), row[rule.column] ?? null];
    return entry && reading !== null ? entry.value === reading : undefined;
  }
  const [premise, conclusion] = [isTrue(rule.premise, row), isTrue(rule.conclusion, row)];
  if (premise === undefined || conclusion === undefined) return undefined;
  return premise || rule.isMutual ? premise === conclusion : undefined;
}

/** The range of one side, given the other; `isBelow` if it must be the smaller. */
function rangeAround(formula: Formula, side: number, isBelow: boolean): ImpliedRange {
  const slack = slackOf(formula, side);
  const [low, high, isOpen] = [side - slack, side + slack, !formula.comparison.endsWith("=")];
  if (formula.comparison === "=") return { low, high, isOpen, value: side };
  return isBelow ? { low: -Infinity, high, isOpen } : { low, high: Infinity, isOpen };
}

function mapRange(
  { low, high, isOpen, value }: ImpliedRange,
  monotone: (x: number) => number,
): ImpliedRange {
  const ends = [monotone(low), monotone(high)];
  const range = { low: Math.min(...ends), high: Math.max(...ends), isOpen };
  return value === undefined ? range : { ...range, value: monotone(value) };
}

/** The x for which x^power lies in the range. It is taken to be positive where the sign is in doubt. */
function rootOf(range: ImpliedRange, power: number): ImpliedRange {
  if (power === 1) return range;
  const sign = Math.abs(power) % 2 === 1 && range.high < 0 ? -1 : 1;
  return mapRange(range, (x) => sign * Math.max(sign * x, 0) ** (1 / power));
}

function solved(formula: Formula, row: RuleRow, column: number): ImpliedRange | undefined {
  const isLess = formula.comparison[0] === "<";
  let range: ImpliedRange;
  if (column === formula.column) range = rangeAround(formula, rightSide(formula, row), isLess);
  else {
    // others + multiplier × x^power = Σ terms
    let [others, multiplier, power] = [0, NaN, 1];
    for (const term of formula.terms) {
      const factor = term.factors.find((each) => each.column === column);
      if (factor) [multiplier, power] = [termAt(term, row, column), factor.power];
      else others += termAt(term, row);
    }
    if (multiplier === 0) return undefined;
    const total = rootOf(
      rangeAround(formula, numberAt(row, formula.column), !isLess),
      formula.power,
    );
    range = rootOf(
      mapRange(total, (x) => (x - others) / multiplier),
      power,
    );
  }
  return range.low <= range.high && Number.isFinite(range.value ?? 0) ? range : undefined;
}

function lookedUp(
  { key, column, entries }: Lookup,
  row: RuleRow,
  asked: number,
): Implied | undefined {
  const values: Value[] = [];
  if (asked === column) {
    const entry = entries.get(row[key] ?? null);
    if (entry) values.push(entry.value);
  } else if (asked === key) {
    for (const [each, { value }] of entries) if (value === row[column]) values.push(each);
  }
  return values.length > 0 ? { values, negated: false } : undefined;
}

function inferred(
  { premise, conclusion, isMutual }: Implication,
  row: RuleRow,
  column: number,
): Implied | undefined {
  const isForward = column === conclusion.column;
  if (!isForward && column !== premise.column) return undefined;
  const [known, { values, negated }] = isForward ? [premise, conclusion] : [conclusion, premise];
  const truth = isTrue(known, row);
  // One way alone, a true premise or a false conclusion settles the other.
  if (truth === undefined || (!isMutual && truth !== isForward)) return undefined;
  return { values, negated: negated === truth };
}

/**
 * What the rule allows in one cell, from the row's other cells; the cell itself is not read.
 * Undefined where it allows anything. For a lookup's key, these are the known keys that fit.
 */
export function implied(rule: Rule, row: RuleRow, column: number): Implied | undefined {
  if (rule.form === "formula") return solved(rule, row, column);
  return rule.form === "lookup" ? lookedUp(rule, row, column) : inferred(rule, row, column);
}

/** The one reading that is implied, if there is just one. */
export function soleReading(allowed: Implied | undefined): Value | undefined {
  if (!allowed || "low" in allowed) return allowed?.value;
  return !allowed.negated && allowed.values.length === 1 ? allowed.values[0] : undefined;
}
