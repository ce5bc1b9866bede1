/**
 * Marks are what a row either has or lacks: a gap, a new level, a broken rule. A comparison of
 * distributions overlooks them while they are rare, so each is counted and tested on its own.
 */
import { quote } from "../../../common/wording.js";
import { holds } from "../../../rules/apply.js";
import { type RuleColumn, ruleRowReader } from "../../../rules/columns.js";
import { quantilesOf } from "../../../rules/find/sample.js";
import { columnsOfRule, type RuleCell, type RuleRow, type TableRule } from "../../../rules/rule.js";
import type { Session } from "../../session.js";
import { rulesOf } from "../../table-rules.js";
import type { MarkCount } from "./fisher.js";

const VALUES_NAMED = 3;

export interface Mark {
  columns: string[];
  change: "gaps" | "new levels" | "range" | "relation";
  /** Undefined where the row cannot tell. */
  test(row: RuleRow): boolean | undefined;
  /** In the fitted rows, each as if it were new. */
  fitted: MarkCount;
  /** A fall in its rate is a change too. */
  isTwoSided?: boolean;
  /** A clause that is true of the marked rows. */
  describe(marked: readonly RuleRow[]): string;
}

export function countMarks(test: Mark["test"], rows: readonly RuleRow[]): MarkCount {
  const verdicts = rows.map(test).filter((verdict) => verdict !== undefined);
  return { count: verdicts.filter(Boolean).length, total: verdicts.length };
}

/** What one column holds in all the fitted rows. */
class ColumnCensus {
  private gaps = 0;
  private numbers = 0;
  private readonly levels = new Map<RuleCell, number>();
  private low = Infinity;
  private high = -Infinity;

  /** With `isCoded`, its numbers are levels. */
  constructor(
    private readonly column: RuleColumn,
    private readonly position: number,
    private readonly isCoded: boolean,
    private readonly isText: boolean,
  ) {}

  add({ [this.position]: reading }: RuleRow): void {
    if (reading === null) this.gaps++;
    else if (this.isMeasured(reading)) {
      this.numbers++;
      this.low = Math.min(this.low, reading);
      this.high = Math.max(this.high, reading);
    } else if (!this.isText) this.levels.set(reading, (this.levels.get(reading) ?? 0) + 1);
  }

  marks(rowCount: number): Mark[] {
    const { position, levels, low, high } = this;
    const { name, scale, format } = this.column;
    const marks: Mark[] = [
      {
        columns: [name],
        change: "gaps",
        test: (row) => row[position] === null,
        fitted: { count: this.gaps, total: rowCount },
        isTwoSided: true,
        describe: () => `${name} is empty`,
      },
    ];
    if (this.isText) return marks;
    marks.push({
      columns: [name],
      change: "new levels",
      test: ({ [position]: reading }) =>
        reading === null ? undefined : !this.isMeasured(reading) && !levels.has(reading),
      // Good and Turing: a level that occurs once would have been new.
      fitted: {
        count: [...levels.values()].filter((count) => count === 1).length,
        total: rowCount - this.gaps,
      },
      describe: (marked) => `${name} is ${this.commonest(marked)}`,
    });
    if (scale !== "number" || this.numbers === 0) return marks;
    const beyond = (isBeyond: (x: number) => boolean, words: string): Mark => ({
      columns: [name],
      change: "range",
      test: ({ [position]: reading }) => (this.isMeasured(reading) ? isBeyond(reading) : undefined),
      // The extreme itself would have been beyond the others.
      fitted: { count: 1, total: this.numbers },
      describe: () => `${name} is ${words}`,
    });
    return [
      ...marks,
      beyond((x) => x < low, `below ${format(low)}`),
      beyond((x) => x > high, `above ${format(high)}`),
    ];
  }

  private isMeasured(reading: RuleCell): reading is number {
    return typeof reading === "number" && !this.isCoded;
  }

  private commonest(rows: readonly RuleRow[]): string {
    const counts = new Map<RuleCell, number>();
    for (const { [this.position]: reading } of rows)
      counts.set(reading, (counts.get(reading) ?? 0) + 1);
    const named = [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, VALUES_NAMED)
      .map(([level]) => quote(level));
    const others = counts.size - named.length;
    return [...named, ...(others > 0 ? [`one of ${others} more`] : [])].join(" or ");
  }
}

export function ruleMark(
  { rule, text }: TableRule,
  columns: readonly RuleColumn[],
  sample: readonly RuleRow[],
): Mark {
  // The few rows of a rare key agree with its entry because they made it.
  const isSettled = (row: RuleRow): boolean =>
    rule.form !== "lookup" || (rule.entries.get(row[rule.key] ?? null)?.total ?? 0) >= 4;
  const test = (row: RuleRow): boolean | undefined => {
    const verdict = isSettled(row) ? holds(rule, row) : undefined;
    return verdict === undefined ? verdict : !verdict;
  };
  const names = columnsOfRule(rule).map((at) => columns[at].name);
  return {
    columns: names,
    change: "relation",
    test,
    fitted: countMarks(test, sample),
    describe: () => `breaks the rule: ${text}`,
  };
}

/** Dates move on, but the time from one to the next should stay as it was. */
function durationMarks(columns: readonly RuleColumn[], sample: readonly RuleRow[]): Mark[] {
  const dates = columns.flatMap(({ scale }, at) => (scale === "date" ? at : []));
  return dates.slice(1).flatMap((to, at) => {
    const [first, second] = [columns[dates[at]].name, columns[to].name];
    const daysOf = ({ [dates[at]]: start, [to]: end }: RuleRow): number =>
      typeof start === "number" && typeof end === "number"
        ? Math.round((end - start) * 86_400) / 86_400
        : NaN;
    const [low, high] = quantilesOf(Float64Array.from(sample, daysOf), 0.25, 0.75);
    // Where they are no closer than two dates at random, as a birth and a visit, one can move on alone.
    const spreads = [dates[at], to].map((column) => {
      const [early, late] = quantilesOf(
        Float64Array.from(sample, (row) => Number(row[column] ?? NaN)),
        0.25,
        0.75,
      );
      return late - early;
    });
    if (!(high - low < Math.min(...spreads) / 2)) return [];
    return [low, high].map((limit, isHigh): Mark => {
      const test = (row: RuleRow): boolean | undefined => {
        const days = daysOf(row);
        return Number.isNaN(days) ? undefined : isHigh ? days > limit : days < limit;
      };
      const [amount, unit] =
        Math.abs(limit) < 0.5 && limit !== 0 ? [limit * 1440, "minutes"] : [limit, "days"];
      const words = `${isHigh ? "more" : "less"} than ${Number(amount.toPrecision(3))} ${unit}`;
      const describe = (): string => `${second} is ${words} after ${first}`;
      return {
        columns: [first, second],
        change: "relation",
        test,
        fitted: countMarks(test, sample),
        describe,
      };
    });
  });
}

/** All the marks of a table, with their counts in it. */
export function marksOf(session: Session): Mark[] {
  const { codec, dataset } = session;
  const { columns, rules, sample } = rulesOf(session);
  const censuses = columns.flatMap((column, at) => {
    const modelled = codec.find(column.name);
    if (!modelled) return [];
    const { numeric, words } = session.targetOf(modelled);
    return new ColumnCensus(column, at, !numeric, Boolean(words));
  });
  const read = ruleRowReader(columns);
  for (const cells of dataset.cellRows()) {
    const row = read(cells);
    for (const census of censuses) census.add(row);
  }
  return [
    ...censuses.flatMap((census) => census.marks(dataset.rowCount)),
    ...rules.map((rule) => ruleMark(rule, columns, sample)),
    ...durationMarks(columns, sample),
  ];
}
