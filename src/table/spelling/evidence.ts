import type { DateOrder, DecimalMark } from "../table.js";
import { type DateFields, readDate } from "./date-fields.js";
import { DATE_PRECISIONS, instantOf, precisionOf } from "./date.js";
import { isMissingQuantity } from "./missing.js";
import { isPlainNumber, MAY_BE_THOUSANDS, readNumber } from "./number.js";
import { splitUnit } from "./unit.js";
import { Votes } from "./votes.js";
import type { ZonedInstant } from "./zone.js";

/** More distinct words than any list of country or continent codes has. */
const WORDS_KEPT = 300;
const MONTHS_KEPT = 5000;
const SHORT_DATE = /(?<![\d:])\d\d?([-/.])\s?\d\d?\1\s?\d\d/;

/** What one column's cells show about their spelling. Takes constant memory. */
export class SpellingEvidence {
  empty = 0;
  numbers = 0;
  dates = 0;
  /** Cells that are none of the above and no spelling of a missing value. */
  words = 0;
  percents = 0;
  timesOfDay = 0;
  withOffsets = 0;
  /** The first and the last instant that has each offset in each month. */
  readonly offsets = new Map<string, [ZonedInstant, ZonedInstant]>();
  readonly currencies = new Set<string>();
  readonly shortYears = new Set<number>();
  /** Some date cannot have its year first. */
  refutesYearFirst = false;
  /** An index into `DATE_PRECISIONS`. */
  precision = 0;
  readonly decimal = new Votes<DecimalMark>();
  readonly order = new Votes<DateOrder>();
  /** Spellings that may mean "missing", and how often each occurs. */
  readonly absences = new Map<string, number>();
  readonly someWords = new Set<string>();

  add(cell: string, times = 1): void {
    if (cell === "") this.empty += times;
    else if (this.addNumber(cell, times)) this.numbers += times;
    else if (this.someWords.has(cell)) this.words += times;
    else if (this.addDate(cell, times)) this.dates += times;
    else if (
      isMissingQuantity(cell) &&
      (this.absences.size < WORDS_KEPT || this.absences.has(cell))
    )
      this.absences.set(cell, (this.absences.get(cell) ?? 0) + times);
    else {
      this.words += times;
      // A number before a unit shows the decimal mark too.
      const [number, unit] = splitUnit(cell);
      if (unit) this.addNumber(number, times);
      if (this.someWords.size < WORDS_KEPT && cell.length < 100) this.someWords.add(cell);
    }
  }

  private addNumber(cell: string, times: number): boolean {
    if (isPlainNumber(cell)) {
      if (cell.length > 4 && !Number.isFinite(Number(cell))) return false;
      const point = cell.indexOf(".");
      if (point < 0) return true;
      if (point === cell.length - 4 && MAY_BE_THOUSANDS.test(cell)) this.decimal.contested ??= cell;
      else this.decimal.cast(".", cell, times);
      return true;
    }
    if (this.someWords.has(cell)) return false;
    const [withPoint, withComma] = [readNumber(cell, "."), readNumber(cell, ",")];
    const reading = withPoint ?? withComma;
    if (!reading) return false;
    if (!withPoint || !withComma) this.decimal.cast(withPoint ? "." : ",", cell, times);
    else if (withPoint.value !== withComma.value) this.decimal.contested ??= cell;
    if (reading.percent) this.percents += times;
    if (reading.currency) this.currencies.add(reading.currency);
    return true;
  }

  private addOffset(fields: DateFields, offset: number): void {
    const key = `${offset} ${fields.year} ${fields.month}`;
    const own: ZonedInstant = [instantOf(fields), offset];
    const [first, last] = this.offsets.get(key) ?? [own, own];
    // Codes such as 9999-12-31 are written with any offset.
    if (this.offsets.size < MONTHS_KEPT && Math.abs((fields.year ?? 1970) - 2000) < 99)
      this.offsets.set(key, [own[0] < first[0] ? own : first, own[0] > last[0] ? own : last]);
  }

  private addDate(cell: string, times: number): boolean {
    const dayFirst = readDate(cell, "dmy");
    let [fields, isSure] = [dayFirst, true];
    if (cell.length <= 80 && SHORT_DATE.test(cell)) {
      const monthFirst = readDate(cell, "mdy");
      fields = dayFirst ?? monthFirst ?? readDate(cell, "ymd");
      if (fields) this.refutesYearFirst ||= !readDate(cell, "ymd");
      if (dayFirst && monthFirst) {
        isSure = dayFirst.day === monthFirst.day;
        if (!isSure) this.order.contested ??= cell;
      } else if (fields)
        this.order.cast(dayFirst ? "dmy" : monthFirst ? "mdy" : "ymd", cell, times);
    }
    if (!fields) return false;
    if (fields.offset !== undefined) {
      this.withOffsets += times;
      // Where the day may be the month, the instant is not known yet.
      if (isSure || this.offsets.size === 0) this.addOffset(fields, fields.offset);
    }
    if (fields.year === undefined) this.timesOfDay += times;
    else if (fields.isYearShort) this.shortYears.add(fields.year);
    this.precision = Math.max(this.precision, DATE_PRECISIONS.indexOf(precisionOf(fields)));
    return true;
  }
}
