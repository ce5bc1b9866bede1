import { LoomError } from "../common/errors.js";
import { quote } from "../common/wording.js";
import { tableFromRows } from "./memory.js";
import { type OpenOptions, peek } from "./read/reader.js";
import type { CellBatch, Table } from "./table.js";

const NAME = "the records given";
const MOST_NOTES = 10;

/** Records that come one by one, as a table of the expected columns and those of the first record. */
export async function openRecords(
  records: AsyncIterable<object>,
  options: OpenOptions,
): Promise<Table> {
  const [head, all] = await peek(records, () => true);
  const first = tableFromRows(head, options);
  const columns = [...new Set([...first.columns, ...(options.expectedColumns ?? [])])];
  const positions = new Map(columns.map((name, position) => [name, position]));
  const notes: string[] = [];

  function cellsOf(record: object, line: number): string[] {
    const cells = columns.map(() => "");
    try {
      const own = tableFromRows([record], options);
      own.columns.forEach((name, at) => {
        const position = positions.get(name);
        if (position !== undefined) return void (cells[position] = own.rows[0][at]);
        const note = `${NAME}: ${quote(name)} is left out, because the first record lacks it.`;
        if (notes.length < MOST_NOTES && !notes.includes(note)) notes.push(note);
      });
    } catch (error) {
      if (!options.onBadRow || !(error instanceof LoomError)) throw error;
      options.onBadRow(new LoomError(`Record ${line}: ${error.message}`));
    }
    return cells;
  }
  async function* batches(): AsyncIterable<CellBatch> {
    let line = 0;
    for await (const record of all)
      yield { source: NAME, unit: "row", rows: [cellsOf(record, ++line)], lines: [line] };
  }
  return { name: NAME, files: [], columns, hints: first.hints, notes, batches };
}
