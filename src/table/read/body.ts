import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { FooterSigns } from "./footer.js";
import { sampleColumns } from "./header-signs.js";
import { DEBRIS, type TableLayout } from "./layout.js";
import { type GridRows, type FileReading } from "./reader.js";

const LONGEST_FOOTER = 100;
const RULE = /^[-_=─━═—]{3,}[-_=+ ]*$/;

/** Rows of one odd sort: how many there were, and where the first was. */
class OddRows {
  count = 0;
  private first = 0;

  add(line: number): void {
    if (this.count++ === 0) this.first = line;
  }

  describe(unit: string): string {
    const more = this.count > 1 ? ` and ${this.count - 1} more` : "";
    return `${unit} ${this.first}${more}`;
  }
}

/** Sorts the rows below the header into data and the rest, and gives the data one width. */
export class TableBody {
  private readonly footer: FooterSigns;
  private readonly isContiguous: boolean;
  private readonly keepsEmptyRows: boolean;
  /** Rows that are a footer unless more data follows. */
  private held: GridRows = { rows: [], lines: [] };
  private afterBlank = false;
  /** A total or a rule has come since the last row of data. */
  private isClosed = false;
  private readonly odd = {
    empty: new OddRows(),
    short: new OddRows(),
    outside: new OddRows(),
    header: new OddRows(),
    comment: new OddRows(),
    rule: new OddRows(),
    subtotal: new OddRows(),
  };

  constructor(
    private readonly layout: TableLayout,
    private readonly unit: string,
    private readonly reading: FileReading,
  ) {
    const { sample, kept, names = [] } = layout;
    const { allRows, keepsEmptyRows } = reading.options;
    this.keepsEmptyRows = Boolean(allRows || (unit === "line" && keepsEmptyRows?.(names)));
    this.footer = new FooterSigns(sampleColumns(sample, (kept.at(-1) ?? 0) + 1));
    this.isContiguous = kept.every((position, column) => position === column);
  }

  take({ rows, lines, quotedEmpty }: GridRows): GridRows {
    const data: GridRows = { rows: [], lines: [] };
    const deliberate = new Set(quotedEmpty);
    rows.forEach((row, index) => {
      const line = lines[index];
      if (line < this.layout.firstLine) return;
      if (!row[0] && row.every((cell) => cell === "") && !deliberate.has(line)) {
        this.afterBlank = true;
        if (row.length === 0 || (row.length === 1 && this.layout.length > 1)) return;
        if (this.keepsEmptyRows) this.add(row, line, data);
        else if (row.length > 1) this.odd.empty.add(line);
      } else if (this.reading.options.allRows) this.add(row, line, data);
      else if (!this.isSkipped(row, line)) this.addOrHold(row, line, data);
    });
    return data;
  }

  private isSkipped(row: string[], line: number): boolean {
    const { names, length, kept } = this.layout;
    if (length === 1) return false;
    const isDebris =
      row[0] === "" &&
      row.at(-1) !== "" &&
      kept.every((at) => !row[at]) &&
      DEBRIS.test(row.join(""));
    if (isDebris) this.odd.empty.add(line);
    else if (row.length === 1 && row[0].startsWith("#")) this.odd.comment.add(line);
    else if (names?.every((name, at) => name === row[at])) this.odd.header.add(line);
    else if (
      RULE.test(row[0] || row[row.length - 1]) &&
      row.every((cell) => !cell || RULE.test(cell))
    ) {
      this.odd.rule.add(line);
      this.isClosed = true;
    } else if (this.footer.takeSubtotal(row)) this.odd.subtotal.add(line);
    else return false;
    return true;
  }

  private addOrHold(row: string[], line: number, data: GridRows): void {
    const { footer, held } = this;
    const isSetOff = this.afterBlank || held.rows.length > 0;
    this.afterBlank = false;
    // A live stream's row cannot wait to see whether it is the last.
    const mayWait = !this.reading.options.onePass && held.rows.length < LONGEST_FOOTER;
    const isTotal = mayWait && footer.isTotal(row);
    this.isClosed = isTotal || (mayWait && this.isClosed && footer.isPostscript(row));
    if (this.isClosed || (mayWait && footer.isRemark(row, isSetOff))) {
      held.rows.push(row);
      held.lines.push(line);
      return;
    }
    if (held.rows.length > 0) this.release(data);
    this.add(row, line, data);
  }

  private release(data: GridRows): void {
    const { rows, lines } = this.held;
    if (rows.some((row) => this.footer.isNamedTotal(row))) this.footer.totalsAreData = true;
    rows.forEach((row, index) => this.add(row, lines[index], data));
    this.held = { rows: [], lines: [] };
  }

  private add(row: string[], line: number, data: GridRows): void {
    const { kept, length } = this.layout;
    this.footer.add(row);
    data.lines.push(line);
    if (row.length === kept.length && this.isContiguous) {
      data.rows.push(row);
      return;
    }
    const isValue = (cell: string): boolean => !DEBRIS.test(cell);
    if (this.unit === "line" && row.slice(length).some(isValue)) {
      const error = new LoomError(
        `${this.reading.source}, line ${line} has ${row.length} cells, but the table has ${length} ` +
          "columns. Put quotes around any cell that contains the separator, or, if the file was " +
          "split or headed wrongly, use --separator or --header.",
      );
      const { onBadRow } = this.reading.options;
      if (!onBadRow) throw error;
      onBadRow(error);
      data.rows.push(kept.map(() => ""));
      return;
    }
    const cells = kept.map((position) => row[position] ?? "");
    if (row.length <= (kept.at(-1) ?? 0)) this.odd.short.add(line);
    else if (row.filter(isValue).length > cells.filter(isValue).length) this.odd.outside.add(line);
    data.rows.push(cells);
  }

  finish(): void {
    const { reading, unit, held } = this;
    const report = (
      rows: OddRows,
      text: string,
      remedy = " To keep them, use --all-rows.",
    ): void => {
      if (rows.count > 0) reading.note(`${text} (${rows.describe(unit)}).${remedy}`);
    };
    report(this.odd.empty, "empty rows are left out");
    report(this.odd.short, "rows with too few cells are filled up with empty ones", "");
    report(this.odd.outside, "cells outside the named columns are left out", "");
    report(this.odd.header, "repeats of the header are left out");
    report(this.odd.comment, "comments are left out");
    report(this.odd.rule, "ruled lines are left out");
    report(this.odd.subtotal, "subtotals are left out");
    if (held.rows.length === 0) return;
    const text = quote(held.rows[0].join(" ").trim());
    reading.note(
      `the footer from ${unit} ${held.lines[0]} on (${text}) is left out. If it is data, use --all-rows.`,
    );
  }
}
