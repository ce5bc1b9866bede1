import { LoomError } from "../../common/errors.js";
import { checkColumnCount } from "../limits.js";
import { FooterSigns } from "./footer.js";
import { filledCount, sampleColumns } from "./header-signs.js";
import { DEBRIS, findLayout, type Layout } from "./layout.js";
import { type Block, peek, type Piece, quote, type Reading } from "./reader.js";

const HEAD_ROWS = 1000;
const HEAD_BLOCKS = 16;
const LONGEST_FOOTER = 100;

/** Rows of one odd sort: how many there were, and where the first was. */
class Tally {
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
class Body {
  private readonly footer: FooterSigns;
  private readonly isContiguous: boolean;
  /** Rows that are a footer unless more data follows. */
  private held: Block = { rows: [], lines: [] };
  private afterBlank = false;
  private readonly odd = {
    empty: new Tally(),
    short: new Tally(),
    outside: new Tally(),
    header: new Tally(),
    comment: new Tally(),
  };

  constructor(
    private readonly layout: Layout,
    private readonly unit: string,
    private readonly reading: Reading,
  ) {
    const { sample, kept } = layout;
    this.footer = new FooterSigns(sampleColumns(sample, (kept.at(-1) ?? 0) + 1));
    this.isContiguous = kept.every((position, column) => position === column);
  }

  take({ rows, lines }: Block): Block {
    const data: Block = { rows: [], lines: [] };
    rows.forEach((row, index) => {
      const line = lines[index];
      if (line < this.layout.firstLine || this.isSkipped(row, line)) return;
      const isSetOff = this.afterBlank || this.held.rows.length > 0;
      this.afterBlank = false;
      const mayWait = this.held.rows.length < LONGEST_FOOTER;
      if (mayWait && (this.footer.isRemark(row, isSetOff) || this.footer.isTotal(row))) {
        this.held.rows.push(row);
        this.held.lines.push(line);
        return;
      }
      if (this.held.rows.length > 0) this.release(data);
      this.add(row, line, data);
    });
    return data;
  }

  private isSkipped(row: string[], line: number): boolean {
    const { names, length } = this.layout;
    const isDebris = row[0] === "" && row.at(-1) !== "" && row.every((cell) => DEBRIS.test(cell));
    if (row.length === 0 || isDebris) {
      this.afterBlank = true;
      if (row.length > 0) this.odd.empty.add(line);
    } else if (length === 1) return false;
    else if (row.length === 1 && row[0].startsWith("#")) this.odd.comment.add(line);
    else if (row[0] === names?.[0] && names.every((name, at) => name === row[at])) {
      this.odd.header.add(line);
    } else return false;
    return true;
  }

  private release(data: Block): void {
    const { rows, lines } = this.held;
    if (rows.some((row) => this.footer.isTotal(row))) this.footer.totalsAreData = true;
    rows.forEach((row, index) => this.add(row, lines[index], data));
    this.held = { rows: [], lines: [] };
  }

  private add(row: string[], line: number, data: Block): void {
    const { kept, length } = this.layout;
    data.lines.push(line);
    if (row.length === kept.length && this.isContiguous) {
      data.rows.push(row);
      return;
    }
    const isValue = (cell: string): boolean => !DEBRIS.test(cell);
    if (this.unit === "line" && row.slice(length).some(isValue)) {
      throw new LoomError(
        `${this.reading.source}, line ${line} has ${row.length} cells, but the table has ${length} ` +
          "columns. Put quotes around any cell that contains the separator, or, if the file was " +
          "split or headed wrongly, use --separator or --header.",
      );
    }
    const cells = kept.map((position) => row[position] ?? "");
    if (row.length <= (kept.at(-1) ?? 0)) this.odd.short.add(line);
    else if (row.filter(isValue).length > cells.filter(isValue).length) this.odd.outside.add(line);
    data.rows.push(cells);
  }

  finish(): void {
    const { reading, unit, held } = this;
    const report = (tally: Tally, text: string): void => {
      if (tally.count > 0) reading.note(`${text} (${tally.describe(unit)}).`);
    };
    report(this.odd.empty, "rows of bare separators are left out");
    report(this.odd.short, "rows with too few cells are filled up with empty ones");
    report(this.odd.outside, "cells outside the named columns are left out");
    report(this.odd.header, "repeats of the header are left out");
    report(this.odd.comment, "comments are left out");
    if (held.rows.length === 0) return;
    const text = quote(held.rows[0].join(" ").trim());
    reading.note(`the footer from ${unit} ${held.lines[0]} on (${text}) is left out.`);
  }
}

function filledRows(blocks: Block[]): Block {
  const head: Block = { rows: [], lines: [] };
  for (const { rows, lines } of blocks) {
    for (const [index, row] of rows.entries()) {
      if (head.rows.length >= HEAD_ROWS) return head;
      if (filledCount(row) === 0) continue;
      head.rows.push(row);
      head.lines.push(lines[index]);
    }
  }
  return head;
}

/** Finds the table among the rows of a text file or a sheet. */
export async function* readGrid(
  blocks: AsyncIterable<Block>,
  unit: Piece["unit"],
  reading: Reading,
): AsyncIterable<Piece> {
  const { source, options } = reading;
  const [start, whole] = await peek(blocks, (start) => {
    const { length, [length - 1]: lastLine } = filledRows(start).lines;
    if (length === 0 || lastLine < (options.header ?? 0)) return false;
    return options.onePass || length >= HEAD_ROWS || (length > 5 && start.length >= HEAD_BLOCKS);
  });
  const head = filledRows(start);
  if (head.rows.length === 0) throw new LoomError(`${source} is empty.`);
  for (const row of head.rows) checkColumnCount(source, row.length);
  const layout = findLayout(head, unit, reading);
  if (layout.kept.length === 0) throw new LoomError(`${source} holds nothing but separators.`);
  const header = layout.kept.map((position) => layout.names?.[position]);
  const body = new Body(layout, unit, reading);
  for await (const block of whole) yield { source, unit, header, ...body.take(block) };
  body.finish();
}
