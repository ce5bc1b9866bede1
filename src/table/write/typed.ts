import { spellCell } from "../read/cell.js";
import type { OutputCell, OutputRows, OutputTable, TypedColumn } from "./output.js";

export type WrittenType = TypedColumn["type"];

function typeOf(cell: OutputCell): WrittenType {
  if (cell instanceof Date) return "timestamp";
  if (typeof cell === "number") return "double";
  if (typeof cell === "bigint") return "integer";
  return typeof cell === "boolean" ? "boolean" : "string";
}

/** The one type that fits cells of all these types: text, unless they are all numbers. */
export function typedColumn(
  name: string,
  types: Set<WrittenType>,
  cells: OutputCell[],
): TypedColumn {
  const [type = "string", other] = types;
  if (!other) return { name, type, values: cells };
  const isNumeric = types.size === 2 && types.has("double") && types.has("integer");
  const values = cells.map((cell) =>
    cell === null ? null : (isNumeric ? Number : spellCell)(cell),
  );
  return { name, type: isNumeric ? "double" : "string", values };
}

/** Adds rows to a group's columns, and their cells' types to those that each column has had. */
export function addRows(rows: OutputRows, group: OutputCell[][], types: Set<WrittenType>[]): void {
  group.forEach((values, column) => {
    for (const { [column]: cell } of rows) {
      const missing = cell === undefined || cell === null || cell === "" || Number.isNaN(cell);
      values.push(missing ? null : cell);
      if (!missing) types[column].add(typeOf(cell));
    }
  });
}

/** A whole table as one group, where there is no disk on which groups could wait. */
export async function* typedInMemory({
  columns,
  batches,
}: OutputTable): AsyncIterable<TypedColumn[]> {
  const types = columns.map(() => new Set<WrittenType>());
  const group = columns.map((): OutputCell[] => []);
  for await (const rows of batches) addRows(rows, group, types);
  yield columns.map((name, column) => typedColumn(name, types[column], group[column]));
}
