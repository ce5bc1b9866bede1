import type { Field } from "@uwdata/flechette";
import * as parquet from "hyparquet";
import { compressors as portable, decompressLz4Raw } from "hyparquet-compressors";
import { quote } from "../../common/wording.js";
import { checkHeld } from "../limits.js";
import { spellCell } from "../read/cell.js";
import type { FileReading, Piece } from "../read/reader.js";
import { piecesOf, type Values } from "../read/values.js";
import type { DeclaredColumn } from "../table.js";
import { decodeArrow } from "./arrow.js";
import { childrenOf, convertAll } from "./convert.js";
import { declaredBy, enumLevels, PandasFrame } from "./declared.js";
import { parquetConverter } from "./parquet-types.js";

type Scan = Parameters<typeof parquet.parquetScan>[0] & { metadata: parquet.FileMetaData };

/** A column of the table: one of the file's, or a field of one that is a struct. */
interface Leaf {
  readonly tree: parquet.SchemaTree;
  /** Its entry in the Arrow schema that the writer has left in the file, if any. */
  readonly stated?: Field;
}

function leavesOf({ children }: parquet.SchemaTree, fields: readonly Field[]): Leaf[] {
  return children.flatMap((tree, at) => {
    const { name, converted_type, logical_type, repetition_type } = tree.element;
    const stated = fields[at]?.name === name ? fields[at] : undefined;
    const isPlain = !converted_type && !logical_type && repetition_type !== "REPEATED";
    return isPlain && tree.children.length > 0
      ? leavesOf(tree, childrenOf(stated))
      : { tree, stated };
  });
}

function statedFields(base64: string | undefined, note: FileReading["note"]): Field[] {
  try {
    if (!base64) return [];
    return decodeArrow(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))).schema.fields;
  } catch {
    note("its Arrow schema cannot be read, so time zones, durations and categories are not known.");
    return [];
  }
}

/**
 * hyparquet finds a column's chunks by name, and their type in the chunk. Names may repeat, so each
 * column is named by its position instead, and the chunks are told what their elements now say.
 */
function numberColumns(root: parquet.SchemaTree, { row_groups }: parquet.FileMetaData): void {
  const elements = (tree: parquet.SchemaTree): parquet.SchemaElement[] =>
    tree.children.length > 0 ? tree.children.flatMap(elements) : [tree.element];
  const owners = root.children.flatMap((tree, at) => {
    const name = (tree.element.name = String(at));
    return elements(tree).map(({ type }) => ({ name, type }));
  });
  for (const { columns } of row_groups) {
    columns.forEach(({ meta_data: chunk }, at) => {
      if (!chunk) return;
      chunk.path_in_schema[0] = owners[at].name;
      chunk.type = owners[at].type ?? chunk.type;
    });
  }
}

/** A category's levels are its dictionary page, and so the strings that are decoded first. */
async function dictionaryOf(column: string, options: Scan): Promise<string[] | undefined> {
  const [group] = options.metadata.row_groups;
  const chunk = group?.columns.find(({ meta_data }) => meta_data?.path_in_schema[0] === column);
  if (!chunk?.meta_data?.encodings.some((name) => name.endsWith("DICTIONARY"))) return undefined;
  const levels = new Set<string>();
  const stringFromBytes = (bytes: Uint8Array): string => (levels.add(spellCell(bytes)), "");
  const scan = await parquet.parquetScan({ ...options, parsers: { stringFromBytes } });
  await scan.readColumn({ column, rowStart: 0, rowEnd: Math.min(Number(group.num_rows), 1) });
  return levels.size > 0 ? [...levels] : undefined;
}

/** Reads one row group at a time. `native` are quicker decompressors than the portable ones. */
export async function* readParquet(
  file: parquet.AsyncBuffer,
  { source, note }: FileReading,
  native: parquet.Compressors = {},
): AsyncIterable<Piece> {
  const metadata = await parquet.parquetMetadataAsync(file);
  for (const group of metadata.row_groups) {
    const cells = Number(group.num_rows) * group.columns.length;
    checkHeld(source, { bytes: Number(group.total_byte_size), cells });
  }
  const entries = new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value]));
  const frame = new PandasFrame(entries.get("pandas"), Number(metadata.num_rows));
  const root = parquet.parquetSchema(metadata);
  const leaves = leavesOf(root, statedFields(entries.get("ARROW:schema"), note)).map((leaf) => {
    const [top, ...path] = leaf.tree.path;
    const name = [frame.nameOf(top), ...path].join(".");
    const remark = (text: string): void => note(`the column ${quote(name)} ${text}`);
    return { ...leaf, name, path, convert: parquetConverter(leaf.tree, leaf.stated, remark) };
  });
  numberColumns(root, metadata);
  const columnNames = leavesOf(parquet.parquetSchema(metadata), []).map(({ tree }) => tree.path[0]);
  const compressors: parquet.Compressors = {
    ...portable,
    ...native,
    // The portable decoder refuses the one-byte block that stands for an empty page.
    LZ4_RAW: (input, length) => (length === 0 ? new Uint8Array() : decompressLz4Raw(input, length)),
  };
  const options = { file, metadata, compressors, utf8: false, useOffsetIndex: false };

  const header = leaves.map(({ name }) => name);
  const declared: (DeclaredColumn | undefined)[] = [];
  for (const [at, { stated, path, tree }] of leaves.entries()) {
    if (tree.element.converted_type === "UTF8") declared[at] = { type: "text" };
    if (!stated || path.length > 0) continue;
    const isOrdered = declaredBy(stated)?.type === "ordinal";
    const levels = isOrdered
      ? (enumLevels(stated) ?? (await dictionaryOf(columnNames[at], options)))
      : [];
    declared[at] = declaredBy(stated, levels);
  }
  const index = frame.range && !header.includes(frame.range[0]) ? frame.range : undefined;
  if (index) {
    header.unshift(index[0]);
    declared.unshift({ type: "id" });
  }
  yield { source, unit: "row", header, declared, rows: [], lines: [] };

  const scan = await parquet.parquetScan(options);
  for (const { rowStart, rowEnd } of scan.ranges) {
    const rowCount = rowEnd - rowStart;
    const columns: ArrayLike<unknown>[] = index ? [index[1].subarray(rowStart)] : [];
    for (const [at, { name, path, convert }] of leaves.entries()) {
      let values: ArrayLike<unknown> = await scan.readColumn({
        column: columnNames[at],
        rowStart,
        rowEnd,
      });
      if (values.length !== rowCount) throw new Error(`the column ${quote(name)} is cut short`);
      for (const key of path)
        values = convertAll(values, (struct: Record<string, unknown>) => struct[key]);
      columns.push(convertAll(values, convert));
    }
    const values: Values = { header, rowCount, at: (row, column) => columns[column][row] };
    yield* piecesOf(values, source, rowStart);
  }
}
