import { readDuration } from "../spelling/duration.js";
import { parseNumber } from "../spelling/number.js";
import { splitUnit } from "../spelling/unit.js";
import type { DecimalMark } from "../table.js";
import type { ColumnSample } from "./header-signs.js";

/** Sums are kept of this many columns and rows. Totals close reports, which are seldom longer. */
const MOST_COLUMNS = 8;
const MOST_ROWS = 100_000;

/** A cell's amount, whatever its unit: a total has that of its terms. A clock counts seconds. */
function amountOf(cell: string, mark: DecimalMark): number {
  const number = parseNumber(cell, mark);
  if (!Number.isNaN(number) || !/^\d/.test(cell)) return number;
  return readDuration(cell, {}, mark)?.seconds ?? parseNumber(splitUnit(cell)[0], mark);
}

/** The running sums of a table's first columns of numbers, which tell a total in any language. */
export class ColumnSums {
  private readonly columns: {
    at: number;
    mark: DecimalMark;
    sum: number;
    terms: number;
    largest: number;
  }[];
  private rowCount = 0;

  constructor(samples: readonly ColumnSample[]) {
    const numbers = (values: readonly string[], mark: DecimalMark): number =>
      values.filter((value) => !Number.isNaN(amountOf(value, mark))).length;
    this.columns = [...samples.entries()]
      .filter(
        ([, { values, isQuantities }]) =>
          Math.max(numbers(values, "."), numbers(values, ",")) >
          (isQuantities ? 0 : 0.7 * values.length),
      )
      .slice(0, MOST_COLUMNS)
      .map(([at, { values }]) => {
        // Where 12.345 could be either, its point groups thousands: else 987 would not add up with it.
        const lead =
          numbers(values, ",") - numbers(values, ".") || Number(values.join().includes("."));
        const mark = lead > 0 ? "," : ".";
        return { at, mark, sum: 0, terms: 0, largest: 0 };
      });
  }

  add(row: readonly string[]): void {
    if (++this.rowCount > MOST_ROWS) return;
    for (const column of this.columns) {
      const value = amountOf(row[column.at] ?? "", column.mark);
      if (!value) continue;
      column.sum += value;
      column.terms++;
      column.largest = Math.max(column.largest, Math.abs(value));
    }
  }

  /** Whether any of the row's numbers is its column's sum. A sum of one term counts only beside a gap. */
  isMatch(row: readonly string[]): boolean {
    return this.columns.some(
      ({ at, mark, sum, terms }) =>
        (terms > 1 || row.includes("")) &&
        Math.abs(amountOf(row[at] ?? "", mark) - sum) < 1e-3 * Math.abs(sum),
    );
  }

  clear(): void {
    for (const column of this.columns) column.sum = column.terms = column.largest = 0;
  }

  /**
   * How unlikely it is that a row of data would match the sums as this one does, in powers of ten:
   * for each column that matches, its significant digits and log10 of its number of terms.
   */
  evidence(row: readonly string[]): number {
    if (this.rowCount > MOST_ROWS) return 0;
    let evidence = 0;
    for (const { at, mark, sum, terms, largest } of this.columns) {
      const cell = row[at] ?? "";
      const value = amountOf(cell, mark);
      const gap = Math.abs(value - sum);
      if (!(gap <= 1e-3 * Math.abs(sum)) || terms < 2 || Math.abs(sum) <= largest) continue;
      // Each term may have been rounded after the total was taken. But 1024 is no total of 1, 2, 4, …, 512.
      const unit = 10 ** -(/^\d*/.exec(cell.split(mark)[1] ?? "")?.[0].length ?? 0);
      const slack = Math.abs(sum) > 2 * largest ? unit * Math.sqrt(terms) : unit / 2;
      if (gap > slack + 1e-12 * Math.abs(sum)) continue;
      const digits = cell.replace(/\D/g, "").replace(/^0+|0+$/g, "").length;
      evidence += (terms < 3 ? digits / 2 : digits) + Math.log10(terms);
    }
    return evidence;
  }
}
