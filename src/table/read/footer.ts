import { type ColumnSample, filledCount, isQuantity, isWord } from "./header-signs.js";
import { ColumnSums } from "./totals.js";

/** These need no sums to bear them out, so they also serve where the table shows only some rows. */
const TOTAL =
  /^(?:grand |overall )?(?:total[set]?|totaal|sum|summe|(?:ins)?gesamt|合计|合計|итого):?$/i;
const SUBTOTAL =
  /\S total:?$|^total \S|sub-?total|sous-total|zwischensumme|\S ergebnis$|小計|小计/i;
const STATISTIC = /^(?:average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|st\.? ?dev)\.?:?$/i;
/** Of `ColumnSums.evidence`: about one table in a thousand would end in such a row by chance. */
const SURE_TOTAL = 3;
const CITATION = /^(?:©|(?:data )?(?:sources?|notes?|quelle) ?:)/i;
const REMARK =
  /^(?:#|```|\/\/|\*+\s|©|\(\d+ rows?|(?:data )?(?:sources?|notes?|quelle|copyright|generated|exported)\b.)/i;

/** Recognises the rows that are no data if nothing but their like follows them. */
export class FooterSigns {
  /** Totals in mid-table show that "Total" is an ordinary value here. */
  totalsAreData = false;

  private readonly sums: ColumnSums;
  /** Of the rows since the last subtotal. */
  private readonly section: ColumnSums | undefined;

  constructor(private readonly columns: readonly ColumnSample[]) {
    this.sums = new ColumnSums(columns);
    const hasSections = columns.some(({ values }) => values.some((cell) => SUBTOTAL.test(cell)));
    this.section = hasSections ? new ColumnSums(columns) : undefined;
  }

  /** Takes in a row of data. */
  add(row: readonly string[]): void {
    this.sums.add(row);
    this.section?.add(row);
  }

  /** A row that is labelled as a subtotal, and is the sum of those since the last one. */
  takeSubtotal(row: readonly string[]): boolean {
    if (!this.section || !row.some((cell) => SUBTOTAL.test(cell) && !TOTAL.test(cell)))
      return false;
    if (!this.section.isMatch(row)) return false;
    this.section.clear();
    return true;
  }

  isNamedTotal(row: readonly string[]): boolean {
    const first = row.findIndex((cell) => cell !== "");
    if (this.totalsAreData || first < 0 || !TOTAL.test(row[first])) return false;
    const rest = row.slice(first + 1);
    // A workbook that no spreadsheet has opened has no values for its formulas.
    const isBlank = rest.length > 0 && filledCount(rest) === 0;
    return isBlank || (rest.some(isQuantity) && !rest.some(isWord));
  }

  /** A total has a label or a gap somewhere, which a row in a table of numbers alone has not. */
  isTotal(row: readonly string[]): boolean {
    if (this.isNamedTotal(row)) return true;
    return this.sums.evidence(row) >= SURE_TOTAL && row.some((cell) => !isQuantity(cell));
  }

  /** Below a total or a rule, less is needed to tell a remark. */
  isPostscript(row: readonly string[]): boolean {
    const label = row.find((cell) => cell !== "") ?? "";
    return STATISTIC.test(label) || (filledCount(row) === 1 && this.columns.length > 1);
  }

  /** `isSetOff`: a blank row or another remark comes just before. */
  isRemark(row: readonly string[], isSetOff: boolean): boolean {
    const { columns } = this;
    const first = row.findIndex((cell) => cell !== "");
    if (first < 0 || columns.length === 1) return row[0] === "```";
    // Nearly every row of data ends here.
    if (!isSetOff && row[first + 1]) return false;
    const filled = filledCount(row);
    const text = row[first];
    if (2 * filled > columns.length + 1 || filled === columns.length || !isWord(text)) return false;
    const { values = [], isQuantities = false } = columns[first] ?? {};
    const isShort = row.length < columns.length;
    if (filled === 1 && (CITATION.test(text) || (isShort && REMARK.test(text)))) return true;
    const isProse =
      /\s/.test(text) && values.filter((value) => value.length >= text.length).length < 2;
    if (!isSetOff) return filled === 1 && isProse && (isShort || (isQuantities && first === 0));
    return (
      isQuantities || REMARK.test(text) || (isProse && filled === 1) || (isShort && /\s/.test(text))
    );
  }
}
