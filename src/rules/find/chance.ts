/** Tells a rule from an accident, by how often it would be broken if its columns were shuffled. */
import { holds } from "../apply.js";
import type { Rule, RuleRow } from "../rule.js";

/** The most that a search of unrelated columns may risk of finding a rule of one kind. */
const FALSE_RULE_RISK = 0.01;
const SHUFFLED_ROWS = 2000;

export interface RuleRecord {
  tested: number;
  broken: number;
}

/** A rule that a search proposes. It stands if its evidence is above its threshold; both are in nats. */
export interface ProposedRule<Kind extends Rule = Rule> {
  rule: Kind;
  evidence: number;
  threshold: number;
  /** Of an equation: its tolerance, as a share of the spread of its left side; 1 where it is relative. */
  looseness?: number;
}

/** Bonferroni's bound, for the best of so many candidates. */
export function thresholdAmong(candidateCount: number): number {
  return Math.log(Math.max(candidateCount, 1) / FALSE_RULE_RISK);
}

/**
 * −log of Chernoff's bound on the probability of so few exceptions, if each row broke the rule with
 * probability p: n KL(q ‖ p) = n (q log(q / p) + (1 − q) log((1 − q) / (1 − p))), with q = broken / n.
 */
export function evidenceOf({ tested, broken }: RuleRecord, chance: number): number {
  const [q, p] = [broken / tested, Math.min(chance, tested / (tested + 1))];
  if (!(q < p)) return 0;
  return (broken && broken * Math.log(q / p)) + (tested - broken) * Math.log((1 - q) / (1 - p));
}

export function recordOf(rule: Rule, rows: Iterable<RuleRow>): RuleRecord {
  const record = { tested: 0, broken: 0 };
  for (const row of rows) {
    const verdict = holds(rule, row);
    if (verdict !== undefined) record.tested++;
    if (verdict === false) record.broken++;
  }
  return record;
}

/** The share of the rows tested that break the rule when the column comes from another of them. */
export function chanceOfBreaking(rule: Rule, rows: readonly RuleRow[], column: number): number {
  const tested = rows.filter((row) => holds(rule, row) !== undefined);
  const count = Math.min(tested.length * (tested.length - 1), SHUFFLED_ROWS);
  let broken = 0;
  for (let at = 0; at < count; at++) {
    const mixed = tested[at % tested.length].slice();
    mixed[column] = tested[(at + 1 + Math.floor(at / tested.length)) % tested.length][column];
    if (holds(rule, mixed) === false) broken++;
  }
  return broken / Math.max(count, 1);
}
