import { type ColumnSample, filledCount, isQuantity, isWord } from "./header-signs.js";

const TOTAL = /^(?:grand |overall )?(?:totals?|totale|totaal|sum|summe|gesamt|合计|合計|итого):?$/i;
const CITATION = /^(?:©|(?:data )?(?:sources?|notes?|quelle) ?:)/i;
const REMARK =
  /^(?:#|```|\/\/|\*+\s|©|\(\d+ rows?|(?:data )?(?:sources?|notes?|quelle|copyright|generated|exported)\b.)/i;

/** Recognises the rows that are no data if nothing but their like follows them. */
export class FooterSigns {
  /** Totals in mid-table show that "Total" is an ordinary value here. */
  totalsAreData = false;

  constructor(private readonly columns: readonly ColumnSample[]) {}

  isTotal(row: readonly string[]): boolean {
    const first = row.findIndex((cell) => cell !== "");
    if (this.totalsAreData || first < 0 || !TOTAL.test(row[first])) return false;
    const rest = row.slice(first + 1);
    return rest.some(isQuantity) && !rest.some(isWord);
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
