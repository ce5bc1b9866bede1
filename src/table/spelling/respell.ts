import type { CellBatch, DecimalMark, Table } from "../table.js";
import { dateFieldsOf, formatInstant, instantOf, parseDate } from "./date.js";
import { SpellingEvidence } from "./evidence.js";
import { parseNumber } from "./number.js";
import { type ColumnSpelling, type ExpectedSpelling, settleSpellings } from "./settle.js";
import { splitUnit } from "./unit.js";
import { formatOffset } from "./zone.js";

/** A live stream's decimal marks are settled by this many rows; a later stray cell cannot turn them. */
const LIVE_ROWS = 1000;
const MOST_DOUBTS = 100;

/** Rewrites the numbers that the two decimal marks would read differently. */
function markChanger(from: DecimalMark, to: DecimalMark): (cell: string) => string {
  return (cell) => {
    const [number, unit] = splitUnit(cell);
    return Object.is(parseNumber(number, from), parseNumber(number, to))
      ? cell
      : number.replace(/[.,]/g, (mark) => (mark === "." ? "," : ".")) + unit;
  };
}

/** Rewrites the cells that the expected spelling would read differently from their own. */
function translator(
  own: ColumnSpelling,
  expected: ExpectedSpelling,
): ((cell: string) => string) | undefined {
  const { decimal, order } = expected;
  if (decimal && decimal !== own.number.decimal) return markChanger(own.number.decimal, decimal);
  if (!order || order === own.date.order) return undefined;
  return (cell) => {
    const fields = dateFieldsOf(cell, own.date);
    if (!fields || instantOf(fields) === parseDate(cell, { order })) return cell;
    const { offset } = fields;
    const local = instantOf({ ...fields, offset: 0 });
    if (offset === undefined) return formatInstant(local);
    return new Date(local).toISOString().replace("Z", formatOffset(offset));
  };
}

/**
 * A table that may be spelled otherwise than the one a model was fitted to, in that one's spelling.
 * Its own flags and cells decide what `1,234` or `01/02/2024` means; failing those, the expected
 * spelling does. A live stream is judged by the rows that have come so far.
 */
export async function respell(
  table: Table,
  spellings: ReadonlyMap<string, ExpectedSpelling>,
  isLive: boolean,
): Promise<Table> {
  const expected = table.columns.map((name) => spellings.get(name));
  const evidence = table.columns.map(() => new SpellingEvidence());
  const doubts = new Set<string>();
  let translators: ReturnType<typeof translator>[] = [];

  let studied = 0;

  /** Whether there was anything to study. */
  function study({ rows }: CellBatch): boolean {
    const early = isLive ? rows.slice(0, Math.max(LIVE_ROWS - studied, 0)) : rows;
    studied += rows.length;
    evidence.forEach((column, index) => {
      // Rows in order of time may take weeks to show which field is the day.
      const own = expected[index]?.order ? rows : early;
      if (expected[index]) for (const row of own) column.add(row[index]);
    });
    return early.length > 0 || expected.some((spelling) => spelling?.order);
  }
  function decide(): void {
    translators = settleSpellings(table, evidence, expected).map(({ spelling, notes }, index) => {
      for (const note of notes) if (!isLive || doubts.size < MOST_DOUBTS) doubts.add(note);
      return expected[index] && translator(spelling, expected[index]);
    });
  }
  function spell(cell: string, column: number): string {
    const decimal = translators[column] && expected[column]?.decimal;
    return decimal ? cell.replace(/[.,]/g, (mark) => (mark === "." ? "," : ".")) : cell;
  }
  async function* batches(): AsyncIterable<CellBatch> {
    for await (const batch of table.batches()) {
      if (isLive && study(batch)) decide();
      if (!translators.some(Boolean)) yield batch;
      else
        yield {
          ...batch,
          original: { rows: batch.rows, spell },
          rows: batch.rows.map((row) => row.map((cell, at) => translators[at]?.(cell) ?? cell)),
        };
    }
  }

  if (!expected.some(Boolean)) return table;
  if (!isLive) {
    for await (const batch of table.batches()) study(batch);
    decide();
  }
  return {
    ...table,
    get notes() {
      return [...table.notes, ...doubts];
    },
    batches,
  };
}
