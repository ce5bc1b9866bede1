/** Finds the rules of a table. docs/rules.md says what is sought, and what each kind must pass. */
import type { Value } from "../../schema/codec.js";
import type { RuleColumn } from "../columns.js";
import { columnsOfRule, type Formula, isEquation, type Rule, type RuleRow } from "../rule.js";
import type { ProposedRule } from "./chance.js";
import { proposeEquations } from "./equations.js";
import { proposeImplications } from "./implications.js";
import { proposeLookups } from "./lookups.js";
import { proposeOrders } from "./orders.js";
import { isAboutValues, withoutRedundant } from "./redundancy.js";
import { type RuleSample, ruleSampleOf, type SampledColumn } from "./sample.js";

/** Of each kind, so many of the best are weighed against each other. */
const MOST_PROPOSALS = 400;

/** What the user has said of the rules. */
export interface DeclaredRules {
  added: readonly Rule[];
  vetoed: readonly Rule[] | "all";
}

export type RuleKind = "equation" | "order" | "lookup" | "implication";

export function kindOfRule(rule: Rule): RuleKind {
  if (rule.form !== "formula") return rule.form;
  return isEquation(rule) ? "equation" : "order";
}

/**
 * A veto holds for all rules of its kind about its columns, so it need not quote any numbers. That
 * of a lookup also holds for the implications that would spell it out, level by level.
 */
function forbids(veto: Rule, rule: Rule): boolean {
  const [own, its] = [columnsOfRule(veto), columnsOfRule(rule)];
  if (own.length !== its.length || own.some((column) => !its.includes(column))) return false;
  if (veto.form !== "lookup") return kindOfRule(veto) === kindOfRule(rule);
  return rule.form === "lookup"
    ? rule.key === veto.key
    : rule.form === "implication" && isAboutValues(rule);
}

/**
 * The share of its evidence that a rule keeps. Where one key fixes all its columns, as a customer
 * fixes an age and a town, the rows of one key are one observation and not many.
 */
function independentShare(
  rule: Rule,
  { rows, columns }: RuleSample,
  keysOf: ReadonlyMap<number, ReadonlySet<number>>,
): number {
  const fixes = (key: number, column: number): boolean => keysOf.get(column)?.has(key) ?? false;
  const own = columnsOfRule(rule);
  const valueCount = (at: number): number =>
    columns.find(({ position }) => position === at)?.values.length ?? 0;
  const keys = [...(keysOf.get(own[0]) ?? [])].filter((key) =>
    own.every((column) => fixes(key, column) && !fixes(column, key)),
  );
  const spent = rule.form === "lookup" ? valueCount(rule.key) : 0;
  return Math.min(1, ...keys.map((key) => (valueCount(key) - spent) / (rows.length - spent)));
}

/** Lower is plainer. Of the ways to write one equation, the tightest wins, then a sum or product. */
function plainness({ rule, evidence, looseness = 0 }: ProposedRule): number[] {
  const columns = columnsOfRule(rule);
  // Among columns that all fix each other, the leftmost is kept as the hub.
  if (rule.form === "lookup") return [Math.min(...columns), rule.key];
  if (rule.form === "implication") {
    const negations = Number(rule.premise.negated) + Number(rule.conclusion.negated);
    return [
      Number(!rule.isMutual),
      negations,
      rule.isMutual ? Math.min(...columns) : -evidence,
      rule.premise.column,
    ];
  }
  if (!isEquation(rule as Rule)) return [-columns.length, -evidence];
  const numbers = rule.terms.flatMap(({ coefficient, factors }) => [
    coefficient,
    ...factors.map(({ power }) => power),
  ]);
  const inverses = numbers.filter((x) => x < 0).length;
  const isInexact = (formula: Formula): number =>
    Number(formula.tolerance > 0) + Number(formula.relativeTolerance > 0);
  return [
    isInexact(rule),
    columns.length,
    looseness,
    inverses,
    numbers.filter((x) => !Number.isInteger(x)).length,
    -rule.column,
  ];
}

function plainestFirst(proposals: readonly ProposedRule[]): Rule[] {
  return proposals
    .map((proposal) => ({ rule: proposal.rule, keys: plainness(proposal) }))
    .sort(
      (a, b) =>
        a.keys.map((key, at) => key - b.keys[at]).find((difference) => difference !== 0) ?? 0,
    )
    .slice(0, MOST_PROPOSALS)
    .map(({ rule }) => rule);
}

/** A column's 40 commonest values, without the strays of a column that has few. */
function commonValues({ values, counts, codes }: SampledColumn): Value[] {
  const order = Array.from(values.keys()).sort((a, b) => counts[b] - counts[a]);
  const common = order.filter((code) => counts[code] >= 0.005 * codes.length);
  return (values.length > 40 ? order.slice(0, 40) : common).map((code) => values[code]);
}

/** The rules that rows in random order bear out, beyond those declared. Lookups come without entries. */
export function findRules(
  columns: readonly RuleColumn[],
  shuffled: readonly RuleRow[],
  { added, vetoed }: DeclaredRules = { added: [], vetoed: [] },
): Rule[] {
  if (vetoed === "all") return [];
  const sample = ruleSampleOf(columns, shuffled);
  const lookups = proposeLookups(sample);
  const keysOf = new Map<number, Set<number>>();
  for (const { rule } of lookups)
    keysOf.set(rule.column, (keysOf.get(rule.column) ?? new Set<number>()).add(rule.key));
  const stands = ({ rule, evidence, threshold }: ProposedRule): boolean =>
    evidence > threshold &&
    evidence * independentShare(rule, sample, keysOf) > threshold &&
    !vetoed.some((veto) => forbids(veto, rule));
  const found = [
    proposeEquations(sample),
    proposeOrders(sample),
    lookups,
    proposeImplications(sample),
  ].flatMap((proposals: ProposedRule[]) => plainestFirst(proposals.filter(stands)));
  const values = new Map(sample.columns.map((column) => [column.position, commonValues(column)]));
  return withoutRedundant(found, added, (column) => values.get(column) ?? []);
}
