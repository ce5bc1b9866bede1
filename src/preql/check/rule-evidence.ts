/** What the table's rules say for or against the values of a row. */
import { rollups } from "d3-array";
import { holds, implied, soleReading } from "../../rules/apply.js";
import { columnsOfRule, type Rule, type RuleRow, type TableRule } from "../../rules/rule.js";
import type { Value } from "../../schema/codec.js";
import type { CheckedRow } from "./checked-row.js";
import type { Trial } from "./mixture-row.js";
import type { Entry, WrittenColumn } from "./written-column.js";

/** Where a rule has this share of unexplained exceptions, half of them are taken to be true. */
const TRUE_EXCEPTIONS_FROM = 0.02;
const DECLARED_EXCEPTION_RATE = 1e-7;
/** Rules that share a column often say the same thing, so each after the first costs only this. */
const FURTHER_RULE = 0.1;
/** A key is well attested if so many rows hold its value for each that does not. */
const FIRM_KEY_RATIO = 10;
/** So many of the keys that would fit are tried in a cell. */
const MOST_KEYS = 5;
/** A rule does not hold for a level of which so many rows, and this share, break it. */
const [LEAST_EXEMPT_ROWS, EXEMPT_SHARE] = [5, 0.75];

/** What the rules make of one cell, given the rest of its row. */
export interface CellRules {
  /** The probability of being a true exception to the rules that this value breaks; 1 for none. */
  penalty(entry: Entry): number;
  /** How many values suit the tightest rule that this one keeps, of those that name a value. */
  choices(entry: Entry): number;
  /** The values that would mend a broken rule. */
  mending: Entry[];
  /** An exact equation works out the cell as it stands. */
  isConfirmed?: boolean;
}

export const NO_RULES: CellRules = { penalty: () => 1, choices: () => Infinity, mending: [] };

const isExactEquation = (rule: Rule): boolean =>
  rule.form === "formula" && rule.comparison === "=" && rule.relativeTolerance === 0;

/** The column's values of which nearly all rows, and enough of them, are among these exceptions. */
function exemptIn(
  { cells, position }: WrittenColumn,
  exceptions: readonly number[],
): { position: number; reading: Value }[] {
  return rollups(
    exceptions,
    ({ length }) => length,
    (row) => cells[row],
  )
    .filter(([entry, count]) => count >= Math.max(LEAST_EXEMPT_ROWS, EXEMPT_SHARE * entry.count))
    .map(([{ reading }]) => ({ position, reading }));
}

export class RuleEvidence {
  private readonly columnsOf: Map<TableRule, number[]>;
  private readonly byColumn: TableRule[][];
  /** By rule: how many of its exceptions are typos, codes and other plain errors. */
  private explained = new Map<TableRule, number>();

  /** By rule: a value whose rows the rule does not hold for. */
  private readonly exempt = new Map<TableRule, { position: number; reading: Value }[]>();

  constructor(
    private readonly rules: readonly TableRule[],
    columns: readonly WrittenColumn[],
  ) {
    this.columnsOf = new Map(rules.map((each) => [each, columnsOfRule(each.rule)]));
    this.byColumn = columns.map(({ position }) =>
      rules.filter((rule) => this.involves(rule, position)),
    );
    const exceptions = new Map(
      rules.filter(({ isDeclared }) => !isDeclared).map((rule) => [rule, [] as number[]]),
    );
    for (const row of columns[0]?.cells.keys() ?? [])
      for (const rule of this.brokenBy(columns.map(({ cells }) => cells[row].reading)))
        exceptions.get(rule)?.push(row);
    for (const [rule, rows] of exceptions) {
      // A level that an implication forgot is as true as any. A number that always breaks a rule may be a code.
      const others = columns.filter(
        ({ position, reader }) =>
          !this.involves(rule, position) ||
          (rule.rule.form === "implication" && reader.scale === "level"),
      );
      this.exempt.set(
        rule,
        others.flatMap((column) => exemptIn(column, rows)),
      );
    }
  }

  private appliesTo(rule: TableRule, readings: RuleRow): boolean {
    return !this.exempt.get(rule)?.some(({ position, reading }) => readings[position] === reading);
  }

  involves(rule: TableRule, column: number): boolean {
    return this.columnsOf.get(rule)?.includes(column) ?? false;
  }

  brokenBy(readings: RuleRow): TableRule[] {
    return this.rules.filter(
      (each) => holds(each.rule, readings) === false && this.appliesTo(each, readings),
    );
  }

  /** Whether a rule that the row keeps works this cell out from the others. */
  fixes(readings: RuleRow, position: number): boolean {
    return this.byColumn[position].some(({ rule }) => {
      const isExact =
        rule.form === "lookup" || (rule.form === "formula" && rule.comparison === "=");
      return isExact && rule.column === position && holds(rule, readings);
    });
  }

  learn(explained: Map<TableRule, number>): void {
    this.explained = explained;
  }

  /** The factor by which the row's probability changes if it holds these values instead. */
  gain(row: CheckedRow, trial: Trial): number {
    return this.penaltyOf(this.brokenWith(row, trial)) / this.penaltyOf(row.broken);
  }

  /** The rules that the row would break if it held these values instead. */
  brokenWith({ readings }: CheckedRow, trial: Trial): TableRule[] {
    const changed = [...readings];
    for (const [{ position }, { reading }] of trial) changed[position] = reading;
    return this.brokenBy(changed);
  }

  /**
   * The least odds that a row which breaks the rule has an error: v₀ / v for an exact equation or a
   * well-attested key. A few breaches teach too little of the rate of errors to be left to it.
   */
  leastOdds(each: TableRule, readings: RuleRow): number {
    const { rule } = each;
    const key = rule.form === "lookup" && rule.entries.get(readings[rule.key] ?? null);
    const isFirm = key
      ? key.count >= FIRM_KEY_RATIO * Math.max(key.total - key.count, 1)
      : isExactEquation(rule);
    return isFirm ? TRUE_EXCEPTIONS_FROM / this.unexplainedShare(each) : 0;
  }

  /** The positions in the broken rules that this one is in, unless an `ignored` cell excuses them. */
  accusedWith(row: CheckedRow, position: number, ignored: readonly WrittenColumn[]): number[] {
    const broken = row.broken.filter(
      (rule) =>
        this.involves(rule, position) &&
        !ignored.some((other) => this.involves(rule, other.position)),
    );
    return [...new Set(broken.flatMap((rule) => this.columnsOf.get(rule) ?? []))];
  }

  forCell(row: CheckedRow, column: WrittenColumn, ignored: readonly WrittenColumn[]): CellRules {
    const { position } = column;
    const isInForce = (rule: TableRule): boolean =>
      !ignored.some((other) => this.involves(rule, other.position)) &&
      this.appliesTo(rule, row.readings);
    const rules = this.byColumn[position].filter(isInForce);
    if (rules.length === 0) return NO_RULES;
    const elsewhere = row.broken.filter((rule) => isInForce(rule) && !rules.includes(rule));
    const readings = [...row.readings];
    const outcomeOf = ({ rule }: TableRule, entry: Entry): boolean | undefined => {
      readings[position] = entry.reading;
      return holds(rule, readings);
    };
    const naming = rules.flatMap((each) => {
      const { rule } = each;
      // A key that no other row has says nothing, and neither does a value of its key.
      const isMute =
        rule.form === "lookup" &&
        (rule.key === position ||
          (rule.entries.get(readings[rule.key] ?? null)?.total ?? 0) < (row.isNew ? 1 : 2));
      const allowed = isMute ? undefined : implied(rule, readings, position);
      const sole = soleReading(allowed);
      return allowed && sole !== undefined
        ? { each, sole, range: "low" in allowed ? allowed.high - allowed.low : 0 }
        : [];
    });
    const mending = row.broken.flatMap((each) => {
      if (!rules.includes(each)) return [];
      const allowed = implied(each.rule, readings, position);
      if (!allowed || "low" in allowed) return allowed?.value ?? [];
      return allowed.negated || allowed.values.length > MOST_KEYS ? [] : allowed.values;
    });
    const entries = mending.map((reading) => column.entryOfReading(reading));
    return {
      penalty: (entry) => {
        const broken = rules.filter((rule) => outcomeOf(rule, entry) === false);
        return broken.length === 0
          ? 1
          : Math.min(
              this.penaltyOf([...elsewhere, ...broken]) / this.penaltyOf(elsewhere),
              FURTHER_RULE,
            );
      },
      choices(entry) {
        const step =
          column.numberModel && entry.number === entry.reading
            ? column.numberModel.width(entry.number)
            : Infinity;
        const kept = naming.filter(({ each }) => outcomeOf(each, entry));
        return Math.min(...kept.map(({ range }) => Math.max(range / step, 1)));
      },
      mending: [...new Map(entries.map((entry) => [entry.reading, entry])).values()],
      isConfirmed: naming.some(
        ({ each: { rule } }) => isExactEquation(rule) && holds(rule, row.readings),
      ),
    };
  }

  /** ν = v² / (v + v₀) for a share v of exceptions: the rarer they are, the more of them are errors. */
  private trueExceptionRate(rule: TableRule): number {
    if (rule.isDeclared) return DECLARED_EXCEPTION_RATE;
    const share = this.unexplainedShare(rule);
    return share ** 2 / (share + TRUE_EXCEPTIONS_FROM);
  }

  private unexplainedShare(rule: TableRule): number {
    return (Math.max(rule.broken - (this.explained.get(rule) ?? 0), 0) + 1) / (rule.tested + 1);
  }

  private penaltyOf(broken: readonly TableRule[]): number {
    const rates = broken.map((rule) => [rule, this.trueExceptionRate(rule)] as const);
    const met = new Set<number>();
    let penalty = 1;
    for (const [rule, rate] of rates.sort((a, b) => a[1] - b[1])) {
      const columns = this.columnsOf.get(rule) ?? [];
      penalty *= columns.some((column) => met.has(column)) ? Math.max(FURTHER_RULE, rate) : rate;
      for (const column of columns) met.add(column);
    }
    return penalty;
  }
}
