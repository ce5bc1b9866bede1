import type { DateOrder, DecimalMark, SpellingHints, Table } from "../table.js";
import { DATE_PRECISIONS, type DateStyle, formatInstant, parseDate } from "./date.js";
import { SpellingEvidence, type Votes } from "./evidence.js";
import { isUsualMissing } from "./missing.js";
import { type NumberStyle, parseNumber } from "./number.js";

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
  /** What had to be assumed, with the flag that settles it. Each names the column. */
  readonly notes: readonly string[];
}

const CONTINENTS = new Set(["AF", "AN", "AS", "EU", "OC", "SA"]);

/** Whether `NA` would be Namibia or North America among these words. */
function arePlaceCodes(words: ReadonlySet<string>): boolean {
  const codes = [...words];
  if (codes.length < 3 || !codes.every((code) => /^[A-Z]{2,5}$/.test(code))) return false;
  if (codes.every((code) => CONTINENTS.has(code) || /^(?:EMEA|APAC|LATAM)$/.test(code)))
    return true;
  const regions = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  return codes.filter((code) => code.length === 2 && regions.of(code)).length > 0.9 * codes.length;
}

function settleMissing(
  evidence: SpellingEvidence,
  hints: SpellingHints,
  notes: string[],
): string[] {
  const { absences, someWords, numbers, dates, words } = evidence;
  const kept = new Set(hints.notMissing);
  if (numbers + dates > words) return [...absences.keys()].filter((cell) => !kept.has(cell));
  // A minus beside a plus, or beside another sign, is a sign itself.
  if (someWords.has("+")) kept.add("-");
  if (absences.has("NA") && !kept.has("NA") && arePlaceCodes(someWords)) {
    kept.add("NA");
    notes.push(
      `"NA" is read as a place, like the codes around it. If it is not, use --missing NA.`,
    );
  }
  return [...absences.keys()].filter((cell) => isUsualMissing(cell) && !kept.has(cell));
}

/** The reading that all columns with a say agree on. */
function consensus<Reading extends string>(columns: Votes<Reading>[]): Reading | undefined {
  const winners = new Set(columns.flatMap((votes) => votes.ranking().slice(0, 1)));
  return winners.size === 1 ? [...winners][0] : undefined;
}

interface Doubt<Reading> {
  given: Reading | undefined;
  /** What the rest of the table shows. */
  shown: Reading | undefined;
  assumed: Reading;
  /** Says how a cell is read, and which flag reads it the other way. */
  explain(cell: string, reading: Reading): string;
}

function settle<Reading extends string>(
  votes: Votes<Reading>,
  doubt: Doubt<Reading>,
  notes: string[],
): Reading {
  if (doubt.given) return doubt.given;
  const [first, second] = votes.ranking();
  const reading = first ?? doubt.shown ?? doubt.assumed;
  const { contested } = votes;
  if (contested !== undefined && second) {
    const examples = [first, second].map((side) => `"${votes.for.get(side)?.example}"`);
    notes.push(`both ${examples.join(" and ")} occur; ${doubt.explain(contested, reading)}`);
  } else if (contested !== undefined && !first && !doubt.shown) {
    // Nobody doubts 1.234 in a table that shows no sign of decimal commas.
    if (reading !== "." || !contested.includes(".")) notes.push(doubt.explain(contested, reading));
  }
  return reading;
}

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

/** Settles each column from its own cells, failing that from the other columns', else with a note. */
export function settleSpellings(
  { columns, hints }: Pick<Table, "columns" | "hints">,
  evidence: readonly SpellingEvidence[],
): ColumnSurvey[] {
  const isNumeric = (column: SpellingEvidence): boolean => column.numbers > column.words;
  const isDated = (column: SpellingEvidence): boolean => column.dates > column.words;
  const decimalDoubt: Doubt<DecimalMark> = {
    given: hints.decimal,
    shown: consensus(evidence.filter(isNumeric).map((column) => column.decimal)),
    assumed: hints.likelyDecimal ?? ".",
    explain: explainDecimal,
  };
  const shownOrder = consensus(evidence.filter(isDated).map((column) => column.order));
  const european = (decimalDoubt.given ?? decimalDoubt.shown ?? decimalDoubt.assumed) === ",";

  return evidence.map((column, index) => {
    const notes: string[] = [];
    const missing = settleMissing(column, hints, notes);
    const decimal = settle(column.decimal, decimalDoubt, isNumeric(column) ? notes : []);
    const dotted = /^\d+\./.test(column.order.contested ?? "");
    const assumed = european || dotted ? "dmy" : "mdy";
    const doubt = {
      given: hints.dateOrder,
      shown: shownOrder,
      assumed,
      explain: explainOrder,
    } as const;
    const order = settle<DateOrder>(column.order, doubt, isDated(column) ? notes : []);
    const { numbers, dates, percents, currency } = column;
    const counts = { missing: column.empty, numbers, dates, words: column.words };
    for (const [cell, count] of column.absences) {
      counts[missing.includes(cell) ? "missing" : "words"] += count;
    }
    const precision = DATE_PRECISIONS[dates > 0 ? column.precision : 1];
    return {
      spelling: {
        missing: [...new Set([...(hints.missing ?? []), ...missing])].sort(),
        number: { decimal, percent: 2 * percents > numbers, currency },
        date: { order, precision, timeOnly: 2 * column.timesOfDay > dates },
      },
      counts,
      notes: notes.map((note) => `Column "${columns[index]}": ${note}`),
    };
  });
}

/** One pass over a table, to learn how each column is spelled. */
export async function surveySpellings(table: Table): Promise<ColumnSurvey[]> {
  const evidence = table.columns.map(() => new SpellingEvidence());
  for await (const { rows } of table.batches()) {
    for (const row of rows) evidence.forEach((column, index) => column.add(row[index]));
  }
  return settleSpellings(table, evidence);
}
