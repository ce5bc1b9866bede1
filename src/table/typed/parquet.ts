import { brotliDecompressSync, gunzipSync } from "node:zlib";
import * as parquet from "hyparquet";
import { compressors as portable, decompressLz4Raw } from "hyparquet-compressors";
import { checkHeld } from "../limits.js";
import { mapPresent, shortFloat, timeOfDay } from "./binary-values.js";
import type { Piece } from "../read/reader.js";
import { piecesOf, type Values } from "../read/values.js";

const compressors: parquet.Compressors = {
  ...portable,
  // The portable decoder refuses the one-byte block that stands for an empty page.
  LZ4_RAW: (input, length) => (length === 0 ? new Uint8Array() : decompressLz4Raw(input, length)),
  GZIP: (input, maxOutputLength) =>
    new Uint8Array(gunzipSync(input, { maxOutputLength: maxOutputLength || 1 })),
  BROTLI: (input, maxOutputLength) =>
    new Uint8Array(brotliDecompressSync(input, { maxOutputLength: maxOutputLength || 1 })),
};

const TICKS_PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };

/** hyparquet rounds decimals to doubles. Databases keep ids in whole ones, which need every digit. */
function isLongWholeDecimal({ type, precision = 0, scale }: parquet.SchemaElement): boolean {
  return precision > 15 && !scale && (type === "INT64" || type === "FIXED_LEN_BYTE_ARRAY");
}

function bigEndianInteger(bytes: Uint8Array): bigint {
  const unsigned = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(8 * bytes.length, unsigned);
}

function plainValues(
  values: ArrayLike<unknown>,
  element: parquet.SchemaElement,
): ArrayLike<unknown> {
  const { type, logical_type: logical, repetition_type: repetition } = element;
  if (repetition === "REPEATED") return values;
  if (type === "FLOAT") return mapPresent(values, shortFloat);
  if (type === "FIXED_LEN_BYTE_ARRAY" && isLongWholeDecimal(element))
    return mapPresent(values, bigEndianInteger);
  if (logical?.type !== "TIME") return values;
  const ticks = TICKS_PER_MILLISECOND[logical.unit];
  return mapPresent(values, (time: number | bigint) => timeOfDay(Math.floor(Number(time) / ticks)));
}

/** The paths to a column's fields: one for a plain column or a list, several for a struct. */
function leaves({ element, children }: parquet.SchemaTree): [string[], parquet.SchemaElement][] {
  const isStruct = children.length > 0 && !element.converted_type && !element.logical_type;
  if (!isStruct || element.repetition_type === "REPEATED") return [[[element.name], element]];
  return children.flatMap(leaves).map(([path, leaf]) => [[element.name, ...path], leaf]);
}

/** Reads one row group at a time. */
export async function* readParquet(
  input: string | Uint8Array,
  source: string,
): AsyncIterable<Piece> {
  const file =
    typeof input === "string"
      ? await parquet.asyncBufferFromFile(input)
      : (input.buffer as ArrayBuffer);
  const metadata = await parquet.parquetMetadataAsync(file);
  for (const group of metadata.row_groups) {
    const cells = Number(group.num_rows) * group.columns.length;
    checkHeld(source, { bytes: Number(group.total_byte_size), cells });
  }
  const fields = parquet.parquetSchema(metadata).children.flatMap(leaves);
  for (const [, element] of fields) {
    if (element.repetition_type !== "REPEATED" && isLongWholeDecimal(element))
      element.converted_type = element.logical_type = undefined;
  }
  const header = fields.map(([path]) => path.join("."));
  yield { source, unit: "row", header, rows: [], lines: [] };
  const scan = await parquet.parquetScan({ file, metadata, compressors, useOffsetIndex: false });
  for (const range of scan.ranges) {
    const rowCount = range.rowEnd - range.rowStart;
    const columns: ArrayLike<unknown>[] = [];
    for (const [[column, ...path], element] of fields) {
      let values: ArrayLike<unknown> = await scan.readColumn({ column, ...range });
      if (values.length !== rowCount) throw new Error(`the column "${column}" is cut short`);
      for (const key of path)
        values = mapPresent(values, (struct: Record<string, unknown>) => struct[key]);
      columns.push(plainValues(values, element));
    }
    const values: Values = { header, rowCount, at: (row, column) => columns[column][row] };
    yield* piecesOf(values, source, range.rowStart);
  }
}
