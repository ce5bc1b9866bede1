import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { checkHeld } from "../limits.js";
import { batchLength, type Piece } from "./reader.js";
import { isPlainObject, RecordColumns, spellRow } from "./records.js";

/** Typed values in memory, however they are laid out. */
export interface Values {
  readonly header: readonly string[];
  readonly rowCount: number;
  at(row: number, column: number): unknown;
}

export function valuesOfRecords(
  records: readonly unknown[],
  source: string,
  nameOfKey?: (key: string) => string,
): Values {
  const gathered = new RecordColumns(source, nameOfKey);
  const rows = Array.from(records, (record, row) => gathered.spread(record, `row ${row + 1}`));
  const columns = gathered.columns();
  checkHeld(source, { cells: rows.length * columns.length });
  return {
    header: columns.map(([name]) => name),
    rowCount: rows.length,
    at: (row, column) => rows[row][columns[column][1]],
  };
}

/** Splits a column of objects into a column for each of their fields. */
function flatten([name, values]: NamedValues, source: string): NamedValues[] {
  const first = Array.prototype.find.call(values, (value) => value !== null && value !== undefined);
  if (!isPlainObject(first)) return [[name, values]];
  const fields = valuesOfRecords(
    Array.from(values, (value) => ({ [name]: value })),
    source,
  );
  return fields.header.map((field, at) => [
    field,
    Array.from(values, (_, row) => fields.at(row, at)),
  ]);
}

export type NamedValues = [name: string, values: ArrayLike<unknown>];

export function valuesOfColumns(given: readonly NamedValues[], source: string): Values {
  const rowCount = given[0]?.[1].length ?? 0;
  for (const [name, { length }] of given) {
    if (length === rowCount) continue;
    throw new LoomError(
      `${source}: the column ${quote(name)} has ${length} values, ` +
        `but ${quote(given[0][0])} has ${rowCount}. Columns must be equally long.`,
    );
  }
  const columns = given.flatMap((column) => flatten(column, source));
  return { header: columns.map(([name]) => name), rowCount, at: (row, at) => columns[at][1][row] };
}

/** Spells values as text, a batch at a time. `before` counts the file's earlier rows. */
export function* piecesOf(values: Values, source: string, before = 0): Iterable<Piece> {
  const { header, rowCount } = values;
  const length = batchLength(header.length);
  for (let start = 0; start === 0 || start < rowCount; start += length) {
    const rows: string[][] = [];
    const lines: number[] = [];
    for (let row = start; row < Math.min(start + length, rowCount); row++) {
      const line = before + row + 1;
      const cells = header.map((_, column) => values.at(row, column));
      rows.push(spellRow(cells, () => `${source}, row ${line}`));
      lines.push(line);
    }
    yield { source, unit: "row", header, rows, lines };
  }
}
