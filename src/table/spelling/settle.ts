import type { DateOrder, DecimalMark, SpellingHints, Table } from "../table.js";
import { FIRST_YEAR, firstYearOf } from "./century.js";
import { DATE_PRECISIONS, type DateStyle, formatInstant, parseDate } from "./date.js";
import type { SpellingEvidence } from "./evidence.js";
import { parseNumber } from "./number.js";
import type { NumberStyle } from "./quantity.js";
import { settleMissing } from "./settle-missing.js";
import { consensus, type Doubt, settle } from "./votes.js";
import type { ZonedInstant } from "./zone.js";

/** All that is needed to read one column's cells. Plain JSON, so that it can be stored. */
export interface ColumnSpelling {
  /** What means "missing" here besides the empty cell; see `missingTest`. */
  readonly missing: readonly string[];
  readonly number: NumberStyle;
  readonly date: DateStyle;
}

export interface ColumnSurvey {
  readonly spelling: ColumnSpelling;
  /** Every cell is counted once. Digits such as 20240131 count as a number, not as a date. */
  readonly counts: { missing: number; numbers: number; dates: number; words: number };
  /** Where most dates have an offset: some of their instants, enough to show the zone. */
  readonly zoned: readonly ZonedInstant[];
  /** What had to be assumed, with the flag that settles it. Each names the column. */
  readonly notes: readonly string[];
}

/** How the table that a model was fitted to spelled a column of numbers or of dates. */
export interface ExpectedSpelling {
  readonly decimal?: DecimalMark;
  readonly order?: DateOrder;
  readonly zone?: string;
}

const DOUBTFUL_YEAR = 2040;

function explainDecimal(cell: string, decimal: DecimalMark): string {
  const other = decimal === "." ? "," : ".";
  const [chosen, rejected] = [parseNumber(cell, decimal), parseNumber(cell, other)];
  return `"${cell}" is read as ${chosen}. If it means ${rejected}, use --decimal "${other}".`;
}

function explainOrder(cell: string, order: DateOrder): string {
  const other = order === "dmy" ? "mdy" : "dmy";
  const day = (order: DateOrder): string => formatInstant(parseDate(cell, { order })).slice(0, 10);
  return `"${cell}" is read as ${day(order)}. If it means ${day(other)}, use --date-order ${other}.`;
}

const isNumeric = (column: SpellingEvidence): boolean => column.numbers > column.words;
const isDated = (column: SpellingEvidence): boolean => column.dates > column.words;

/** What is known beyond a column's own cells. */
interface Context {
  hints: SpellingHints;
  shown: ExpectedSpelling;
  expected: ExpectedSpelling;
  notes: string[];
}

function settleNumbers(
  column: SpellingEvidence,
  { hints, shown, expected, notes }: Context,
): NumberStyle {
  const { decimal: votes, currencies, percents, numbers } = column;
  const hasPoint = votes.contested?.includes(".");
  const isPlain = hasPoint && hints.likelyDecimal === ".";
  const usual = hasPoint ? "." : (hints.likelyDecimal ?? ".");
  const assumed = isPlain ? "." : (expected.decimal ?? usual);
  // Nobody doubts 1.234 unless something speaks for decimal commas.
  const isCertain = hasPoint && assumed === "." && hints.likelyDecimal !== ",";
  const doubt = { given: hints.decimal, shown: shown.decimal ?? (isCertain ? "." : undefined) };
  const decimal = settle(
    votes,
    { ...doubt, assumed, explain: explainDecimal },
    isNumeric(column) ? notes : [],
  );
  if (currencies.size > 1 && isNumeric(column)) {
    notes.push(
      `amounts in ${[...currencies].join(" and ")} are read alike. Convert them to one currency.`,
    );
  }
  return 2 * percents > numbers ? { decimal, percent: "signed" } : { decimal };
}

function settleDates(
  column: SpellingEvidence,
  { hints, shown, expected, notes }: Context,
): DateStyle {
  const { order: votes, dates, shortYears } = column;
  const isEuropean =
    (hints.decimal ?? shown.decimal ?? hints.likelyDecimal) === "," ||
    /^\d+\./.test(votes.contested ?? "");
  // Most of 99/12/31, 00/01/02 and 01/02/03 could have the day first, but one reading fits all.
  const isYearFirst = !column.refutesYearFirst && 20 * (votes.for.get("ymd")?.count ?? 0) > dates;
  const doubt: Doubt<DateOrder> = {
    given: hints.dateOrder ?? (isYearFirst ? "ymd" : undefined),
    shown: shown.order,
    assumed: expected.order ?? (isEuropean ? "dmy" : "mdy"),
    explain: explainOrder,
  };
  const order = settle(votes, doubt, isDated(column) ? notes : []);
  const precision = DATE_PRECISIONS[dates > 0 ? column.precision : 1];
  const style = { order, precision, timeOnly: 2 * column.timesOfDay > dates };
  if (order === "ymd" || !isDated(column)) return style;
  const firstYear = firstYearOf(shortYears);
  if (firstYear !== FIRST_YEAR) return { ...style, firstYear };
  const latest = Math.max(...shortYears);
  if (latest >= DOUBTFUL_YEAR) {
    notes.push(
      `the year ${latest - 2000} is read as ${latest}. If it is ${latest - 100}, write years in full.`,
    );
  }
  return style;
}

/**
 * Settles each column from its own cells, failing that from the other columns', and failing that
 * as `expected` or as is usual, with a note.
 */
export function settleSpellings(
  { columns, hints }: Pick<Table, "columns" | "hints">,
  evidence: readonly SpellingEvidence[],
  expected: readonly (ExpectedSpelling | undefined)[] = [],
): ColumnSurvey[] {
  const shown = {
    decimal: consensus(evidence.filter(isNumeric).map((column) => column.decimal)),
    order: consensus(evidence.filter(isDated).map((column) => column.order)),
  };
  return evidence.map((column, index) => {
    const notes: string[] = [];
    const context = { hints, shown, expected: expected[index] ?? {}, notes };
    const missing = settleMissing(column, hints, notes);
    const { empty, numbers, dates, words } = column;
    const counts = { missing: empty, numbers, dates, words };
    for (const [cell, count] of column.absences) {
      counts[missing.includes(cell) ? "missing" : "words"] += count;
    }
    const spelling = {
      missing: [...new Set([...(hints.missing ?? []), ...missing])].sort(),
      number: settleNumbers(column, context),
      date: settleDates(column, context),
    };
    const zoned = 2 * column.withOffsets > dates ? [...column.offsets.values()].flat() : [];
    return {
      spelling,
      counts,
      zoned,
      notes: notes.map((note) => `Column "${columns[index]}": ${note}`),
    };
  });
}
