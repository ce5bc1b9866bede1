import type { FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { deserialize, serialize } from "node:v8";
import { explainFileError } from "../../common/node/file-error.js";
import type { OutputCell, OutputTable, TypedColumn } from "../write/output.js";
import { addRows, typedColumn, type WrittenType } from "../write/typed.js";
import { openTemporaryFile } from "./temporary-file.js";

const GROUP_CELLS = 2 ** 19;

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
      addRows(rows, group, types);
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
