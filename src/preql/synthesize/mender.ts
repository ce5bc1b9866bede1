/** Makes a row keep the rules, by computing one cell of each rule that it breaks. */
import type { Random } from "../../model/random.js";
import { holds, implied, type ImpliedRange } from "../../rules/apply.js";
import {
  columnsOfRule,
  type Formula,
  isEquation,
  type Rule,
  type RuleRow,
  type TableRule,
} from "../../rules/rule.js";
import type { Value } from "../../schema/codec.js";
import type { Demand } from "./demands.js";
import type { RealColumn } from "./real-column.js";
import type { RealTable } from "./real-table.js";

/** How many real margins, and how many real cells, are tried for one cell. */
const [MARGIN_TRIES, DONOR_TRIES] = [16, 40];

/** Levels and gaps first, then equations, then orders; each after those that compute its inputs. */
function inOrder(rules: readonly TableRule[]): TableRule[] {
  const stageOf = ({ rule }: TableRule): number =>
    rule.form !== "formula" ? 0 : isEquation(rule) ? 1 : 2;
  const [ordered, entered] = [[] as TableRule[], new Set<TableRule>()];
  const enter = (each: TableRule): void => {
    if (entered.has(each)) return;
    entered.add(each);
    const inputs = columnsOfRule(each.rule).slice(1);
    for (const other of rules)
      if (stageOf(other) <= stageOf(each) && inputs.includes(columnsOfRule(other.rule)[0]))
        enter(other);
    ordered.push(each);
  };
  rules.toSorted((a, b) => stageOf(a) - stageOf(b)).forEach(enter);
  return ordered;
}

/** The end of an order's range that is finite, and the direction that leads into the range. */
const limitOf = ({ low, high }: ImpliedRange): [limit: number, sign: number] =>
  Number.isFinite(low) ? [low, 1] : [high, -1];

export class Mender {
  private readonly rules: (TableRule & { columns: number[] })[];
  /** The strict forms of orders in which real rows never tie. */
  private readonly untied: Formula[] = [];

  /** `sample` holds real rows. Rules about ids and weights are left out. */
  constructor(
    rules: readonly TableRule[],
    private readonly sample: readonly RuleRow[],
    private readonly table: RealTable,
    private readonly demands: ReadonlyMap<number, Demand>,
    private readonly random: Random,
  ) {
    this.rules = inOrder(rules)
      .map((each) => ({ ...each, columns: columnsOfRule(each.rule) }))
      .filter(({ columns }) => columns.every((at) => table.columns[at]));
    for (const { rule } of this.rules) {
      if (rule.form !== "formula" || rule.comparison.length < 2) continue;
      const strict: Formula = { ...rule, comparison: rule.comparison === ">=" ? ">" : "<" };
      if (!sample.some((row) => holds(rule, row) && !holds(strict, row))) this.untied.push(strict);
    }
  }

  /** Changes each cell at most once, so it ends. Gives the rule that it could not mend, if any. */
  mend(row: Value[]): TableRule | undefined {
    // The mixture piles draws up at a bound, as when one date is never before another.
    for (const rule of this.untied)
      if (holds(rule, row) === false) columnsOfRule(rule).some((at) => this.solve(rule, row, at));
    const changed: number[] = [];
    for (let next = 0; next < this.rules.length; next++) {
      const { rule, columns } = this.rules[next];
      if (holds(rule, row) !== false) continue;
      const column = columns.find((at) => !changed.includes(at) && this.solve(rule, row, at));
      if (column === undefined) return this.rules[next];
      changed.push(column);
      // Of the rules that held, only those about this column need another look.
      next = Math.min(next, this.rules.findIndex((each) => each.columns.includes(column)) - 1);
    }
    return undefined;
  }

  private solve(rule: Rule, row: Value[], at: number): boolean {
    const [column, demand, before] = [this.table.columns[at], this.demands.get(at), row[at]];
    if (!column || demand?.reading !== undefined) return false;
    const fits = (reading: Value | undefined): boolean => {
      if (reading === undefined || !column.allows(reading)) return false;
      row[at] = reading;
      // A gap would silence a formula or a lookup without keeping it.
      const verdict = holds(rule, row) ?? (rule.form === "implication" && reading !== null);
      return verdict && (demand?.isMet(reading) ?? true);
    };
    if (this.tryCandidates(rule, row, at, column, fits)) return true;
    row[at] = before;
    return false;
  }

  private tryCandidates(
    rule: Rule,
    row: RuleRow,
    at: number,
    column: RealColumn,
    fits: (reading: Value | undefined) => boolean,
  ): boolean {
    const { random, sample } = this;
    const allowed = implied(rule, row, at);
    const recorded = (x: number): number => column.pool?.recorded(x) ?? Number(x.toPrecision(12));
    const listed = allowed && "values" in allowed && !allowed.negated ? allowed.values : [];
    if (listed.length === 1) return fits(listed[0]);
    if (allowed && "low" in allowed) {
      if (allowed.value !== undefined) return fits(recorded(allowed.value));
      // An order is kept by a real row's margin, or the mended cells would pile up at its limit.
      // The one most like the miss comes first, since a near miss is a row that lies near the limit.
      const [limit, sign] = limitOf(allowed);
      const miss = Math.abs(Number(row[at]) - limit) || 0;
      const margins: number[] = [];
      for (let tries = 0; tries < MARGIN_TRIES; tries++) {
        const real = sample[random.below(sample.length)];
        const [range, own] = [implied(rule, real, at), real[at]];
        if (range && "low" in range && typeof own === "number")
          margins.push(Math.abs(own - limitOf(range)[0]));
      }
      margins.sort((a, b) => Math.abs(a - miss) - Math.abs(b - miss));
      if ([...margins, 0].some((margin) => fits(recorded(limit + sign * margin)))) return true;
    }
    for (let tries = 0; tries < DONOR_TRIES; tries++) if (fits(column.donate(random))) return true;
    return random.shuffle([...listed]).some(fits);
  }
}
