/** Rules as plain data. A column is its position among the table's columns, modelled or not. */
import type { Value } from "../schema/codec.js";

/**
 * A cell as rules see it: its value, but with a date as days since 1970, and with text that its
 * column cannot hold left as text. Null is a gap, and undefined a cell of which nothing is known.
 */
export type RuleCell = Value | undefined;
export type RuleRow = readonly RuleCell[];

/** coefficient × Π column^power. Without factors, it is a constant. */
export interface FormulaTerm {
  coefficient: number;
  factors: { column: number; power: number }[];
}

export const COMPARISONS = ["=", ">=", ">", "<=", "<"] as const;

/**
 * column ⋚ (Σ terms)^power, in which no column occurs twice. An order is the simplest case:
 * `leave >= arrive`. It says nothing of a row that lacks one of its numbers.
 */
export interface Formula {
  form: "formula";
  column: number;
  comparison: (typeof COMPARISONS)[number];
  terms: FormulaTerm[];
  power: number;
  /** The column may be off by tolerance + relativeTolerance × |the right side|. */
  tolerance: number;
  relativeTolerance: number;
}

/** What most rows with one key hold: `count` of the `total` that hold anything. */
export interface LookupEntry {
  value: Value;
  count: number;
  total: number;
}

/** A functional dependency: the key fixes the column. It says nothing of gaps or of other keys. */
export interface Lookup {
  form: "lookup";
  key: number;
  column: number;
  entries: Map<Value, LookupEntry>;
}

/** The cell is one of the values, or with `negated` none of them. Null stands for a gap. */
export interface Statement {
  column: number;
  values: Value[];
  negated: boolean;
}

/** Where the premise is true, so is the conclusion; with `isMutual`, also the other way round. */
export interface Implication {
  form: "implication";
  premise: Statement;
  conclusion: Statement;
  isMutual: boolean;
}

export type Rule = Formula | Lookup | Implication;

/** A rule of a table, with its record in the rows from which the rules were found. */
export interface TableRule {
  rule: Rule;
  /** As a codebook would spell it. */
  text: string;
  isDeclared: boolean;
  /** The rows of which it says anything, and those of them that break it. */
  tested: number;
  broken: number;
}

/** The column on the left, or in the conclusion, comes first. */
export function columnsOfRule(rule: Rule): number[] {
  if (rule.form === "lookup") return [rule.column, rule.key];
  if (rule.form === "implication") return [rule.conclusion.column, rule.premise.column];
  const factors = rule.terms.flatMap((term) => term.factors);
  return [rule.column, ...factors.map(({ column }) => column)];
}

export const isEquation = (rule: Rule): rule is Formula =>
  rule.form === "formula" && rule.comparison === "=";
