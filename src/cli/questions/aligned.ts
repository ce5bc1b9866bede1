import stringWidth from "string-width";
import { printable } from "../../common/printable.js";
import { spellCell } from "../../table/read/cell.js";
import type { OutputCell, OutputRows, OutputTable } from "../../table/disk/write.js";

/** Widths and digits are settled on this many rows, so that a long result still streams. */
const ROWS_SEEN = 1000;
const SIGNIFICANT_DIGITS = 4;
const MOST_DECIMALS = 7;
const LONGEST_CELL = 60;
const GUTTER = "  ";

interface Layout {
  width: number;
  draw(cell: OutputCell): string;
}

/** A real without a recording step is spelled with all its digits, which are too many to read. */
function unspelled(cell: OutputCell): OutputCell {
  return typeof cell === "string" && /^-?(?=[\d.]{15})\d+\.\d+(e[-+]\d+)?$/.test(cell)
    ? Number(cell)
    : cell;
}

function isFraction(cell: OutputCell): cell is number {
  return typeof cell === "number" && Number.isFinite(cell) && !Number.isInteger(cell);
}

function decimalsFor(size: number): number {
  return Math.max(SIGNIFICANT_DIGITS - 1 - Math.floor(Math.log10(size)), 1);
}

/** One number of decimals for a column, so that its points line up. */
function numberFormat(cells: OutputCell[]): (number: number) => string {
  const sizes = cells
    .filter(isFraction)
    .map(Math.abs)
    .sort((a, b) => a - b);
  // The upper quartile, since neither a few huge values nor many negligible ones should decide.
  const typical = Math.max(sizes[Math.floor(sizes.length * 0.75)], sizes[sizes.length - 1] / 100);
  const shared = sizes.length > 0 ? decimalsFor(typical) : undefined;
  return (number) => {
    if (!Number.isFinite(number) || (shared === undefined && Number.isInteger(number)))
      return spellCell(number);
    const decimals = shared ?? decimalsFor(Math.abs(number));
    const isExtreme = decimals > MOST_DECIMALS || Math.abs(number) >= 1e15;
    return isExtreme
      ? number.toExponential(SIGNIFICANT_DIGITS - 1)
      : number.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
  };
}

function shorten(text: string): string {
  const characters = text.length > LONGEST_CELL ? Array.from(text) : [];
  return characters.length > LONGEST_CELL
    ? `${characters.slice(0, LONGEST_CELL - 1).join("")}…`
    : text;
}

function layoutOf(name: string, cells: OutputCell[]): Layout {
  const format = numberFormat(cells.map(unspelled));
  const textOf = (cell: OutputCell): string => {
    const value = unspelled(cell);
    return typeof value === "number" ? format(value) : shorten(printable(spellCell(value)));
  };
  const texts = cells.map(textOf);
  const width = Math.max(...[textOf(name), ...texts].map((text) => stringWidth(text)));
  const isNumeric =
    texts.some(Boolean) &&
    texts.every((text) => /^([-+]?([\d.]+(e[-+]?\d+)?%?|Infinity))?$/.test(text));
  return {
    width,
    draw(cell) {
      const text = textOf(cell);
      const padding = " ".repeat(Math.max(width - stringWidth(text), 0));
      return isNumeric ? padding + text : text + padding;
    },
  };
}

/** Cuts the columns into panels that fit the width. Each repeats the first, which names the rows. */
function panelsOf(layouts: Layout[], width: number): number[][] {
  const panels = [[0]];
  let used = layouts[0].width;
  for (let column = 1; column < layouts.length; column++) {
    const needed = GUTTER.length + layouts[column].width;
    if (used + needed > width && panels[panels.length - 1].length > 1) {
      panels.push([0]);
      used = layouts[0].width;
    }
    panels[panels.length - 1].push(column);
    used += needed;
  }
  return panels;
}

function linesOf(
  rows: OutputRows,
  layouts: Layout[],
  panel = layouts.map((_, column) => column),
): string {
  const lineOf = (row: readonly OutputCell[]): string =>
    panel
      .map((column) => layouts[column].draw(row[column]))
      .join(GUTTER)
      .trimEnd();
  return rows.map((row) => `${lineOf(row)}\n`).join("");
}

/** A table as aligned text with sensible digits. A short one is cut to fit the width. */
export async function* alignTable(
  { columns, batches }: OutputTable,
  width: number,
): AsyncIterable<string> {
  let held: OutputRows = [];
  let layouts: Layout[] | undefined;
  const settle = (): Layout[] =>
    columns.map((name, column) =>
      layoutOf(
        name,
        held.slice(0, ROWS_SEEN).map((row) => row[column]),
      ),
    );
  for await (const rows of batches) {
    if (layouts) yield linesOf(rows, layouts);
    else if ((held = held.concat(rows)).length > ROWS_SEEN)
      yield linesOf([columns, ...held], (layouts = settle()));
  }
  if (layouts || columns.length === 0) return;
  const settled = settle();
  yield panelsOf(settled, width)
    .map((panel) => linesOf([columns, ...held], settled, panel))
    .join("\n");
}
