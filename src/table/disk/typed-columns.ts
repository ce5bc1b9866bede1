import type { FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { deserialize, serialize } from "node:v8";
import { explainFileError } from "../../common/node/file-error.js";
import { spellCell } from "../read/cell.js";
import type { OutputCell, OutputTable, TypedColumn } from "../write/output.js";
import { openTemporaryFile } from "./temporary-file.js";

type WrittenType = TypedColumn["type"];

const GROUP_CELLS = 2 ** 19;

function typeOf(cell: OutputCell): WrittenType {
  if (cell instanceof Date) return "timestamp";
  if (typeof cell === "number") return "double";
  if (typeof cell === "bigint") return "integer";
  return typeof cell === "boolean" ? "boolean" : "string";
}

/** The one type that fits cells of all these types: text, unless they are all numbers. */
function typedColumn(name: string, types: Set<WrittenType>, cells: OutputCell[]): TypedColumn {
  const [type = "string", other] = types;
  if (!other) return { name, type, values: cells };
  const isNumeric = types.size === 2 && types.has("double") && types.has("integer");
  const values = cells.map((cell) =>
    cell === null ? null : (isNumeric ? Number : spellCell)(cell),
  );
  return { name, type: isNumeric ? "double" : "string", values };
}

/**
 * A table as groups of rows, at least one, in which each column has the same type. A file states
 * its types before its rows and the last row may change one, so full groups wait on disk.
 */
export async function* typedGroups({
  columns,
  batches,
}: OutputTable): AsyncIterable<TypedColumn[]> {
  const types = columns.map(() => new Set<WrittenType>());
  const typed = (cells: OutputCell[][]): TypedColumn[] =>
    columns.map((name, column) => typedColumn(name, types[column], cells[column]));
  let group = columns.map((): OutputCell[] => []);
  let waiting: FileHandle | undefined;
  const sizes: number[] = [];
  try {
    for await (const rows of batches) {
      if (rows.length > 0 && group[0]?.length * columns.length >= GROUP_CELLS) {
        const bytes = serialize(group);
        try {
          await (waiting ??= await openTemporaryFile()).appendFile(bytes);
        } catch (error) {
          throw explainFileError(error, `Cannot keep the rows in ${tmpdir()}`);
        }
        sizes.push(bytes.length);
        group = columns.map(() => []);
      }
      group.forEach((values, column) => {
        for (const { [column]: cell } of rows) {
          const missing = cell === undefined || cell === null || cell === "" || Number.isNaN(cell);
          values.push(missing ? null : cell);
          if (!missing) types[column].add(typeOf(cell));
        }
      });
    }
    let position = 0;
    for (const size of sizes) {
      const bytes = Buffer.alloc(size);
      await waiting?.read(bytes, 0, size, position);
      position += size;
      yield typed(deserialize(bytes));
    }
    yield typed(group);
  } finally {
    await waiting?.close();
  }
}
