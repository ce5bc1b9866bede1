import { spellCell } from "../read/cell.js";
import type { OutputCell, OutputTable } from "./output.js";

export type ColumnType = "string" | "double" | "integer" | "boolean" | "timestamp";

export interface TypedColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** Null where missing. */
  readonly values: OutputCell[];
}

function typeOf(cell: OutputCell): ColumnType {
  if (cell instanceof Date) return "timestamp";
  if (typeof cell === "number") return "double";
  if (typeof cell === "bigint") return "integer";
  return typeof cell === "boolean" ? "boolean" : "string";
}

/**
 * A table's columns, each with the one type that fits all its cells: text, where they are mixed.
 * A file states its types before its rows, and the last row may change one, so all are gathered.
 */
export async function typedColumns({ columns, batches }: OutputTable): Promise<TypedColumn[]> {
  const gathered = columns.map((): OutputCell[] => []);
  const types = columns.map(() => new Set<ColumnType>());
  for await (const rows of batches) {
    gathered.forEach((values, column) => {
      for (const { [column]: cell } of rows) {
        const missing = cell === undefined || cell === null || cell === "" || Number.isNaN(cell);
        values.push(missing ? null : cell);
        if (!missing) types[column].add(typeOf(cell));
      }
    });
  }
  return columns.map((name, column) => {
    const [type = "string", other] = types[column];
    if (!other) return { name, type, values: gathered[column] };
    const values = gathered[column].map((cell) => (cell === null ? null : spellCell(cell)));
    return { name, type: "string", values };
  });
}
