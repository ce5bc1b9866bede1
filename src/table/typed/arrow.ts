import * as arrow from "@uwdata/flechette";
import { decompress as unzstd } from "fzstd";
import { quote } from "../../common/wording.js";
import { checkHeld } from "../limits.js";
import { spellCell } from "../read/cell.js";
import type { FileReading, Piece } from "../read/reader.js";
import { type NamedValues, piecesOf, valuesOfColumns } from "../read/values.js";
import type { DeclaredColumn } from "../table.js";
import { FlatTable, FOOTER, footerStart } from "./arrow-framing.js";
import { childrenOf, convertAll, converterOf, WIDE_INTEGER } from "./convert.js";
import { declaredBy, PandasFrame } from "./declared.js";
import { inflateLz4Frame } from "./lz4.js";

function allowCompression(source: string): void {
  let bytes = 0;
  const codec = (inflate: (input: Uint8Array, output: Uint8Array) => unknown): arrow.Codec => ({
    decode(input, length) {
      checkHeld(source, { bytes: (bytes += length) });
      const output = new Uint8Array(length);
      inflate(input, output);
      return output;
    },
    encode: (input) => input,
  });
  arrow.setCompressionCodec(arrow.CompressionType.LZ4_FRAME, codec(inflateLz4Frame));
  arrow.setCompressionCodec(arrow.CompressionType.ZSTD, codec(unzstd));
}

/**
 * A file's dictionaries hold for all its rows, but Flechette misses those that Polars puts after
 * them. Such a file is laid twice end to end, and the rows are taken from the second copy.
 */
function withDictionariesFirst(file: Uint8Array): Uint8Array {
  const footer = new FlatTable(file, footerStart(file));
  const offsetAt = (block: number): bigint => footer.view.getBigInt64(block, true);
  const records = footer.items(FOOTER.records, FOOTER.blockBytes);
  const dictionaries = footer.items(FOOTER.dictionaries, FOOTER.blockBytes);
  if (!records[0] || dictionaries.every((at) => offsetAt(at) < offsetAt(records[0]))) return file;
  const shift = 8 * Math.ceil(file.length / 8);
  for (const at of records) footer.view.setBigInt64(at, offsetAt(at) + BigInt(shift), true);
  const doubled = new Uint8Array(shift + file.length);
  doubled.set(file);
  doubled.set(file, shift);
  return doubled;
}

/**
 * Flechette refuses a whole file for one of Polars' 128-bit integers, or for a decimal of negative
 * scale. Such a field is restated as a type of the same width, and the function that is returned
 * gives the decoded field its meaning back.
 */
function restate(field: FlatTable): (decoded: arrow.Field) => void {
  const [{ view }, tag, type] = [field, field.position(2), field.table(3)];
  const [first, second] = [type.position(0), type.position(1)];
  if (view.getUint8(tag) === arrow.Type.Int && view.getInt32(first, true) === 128) {
    view.setUint8(tag, arrow.Type.FixedSizeBinary);
    view.setInt32(first, 16, true);
    const sign = second && view.getUint8(second) ? "signed" : "unsigned";
    return (decoded) => (decoded.metadata = new Map([[WIDE_INTEGER, sign]]));
  }
  const scale =
    view.getUint8(tag) === arrow.Type.Decimal && second ? view.getInt32(second, true) : 0;
  if (scale < 0) {
    view.setInt32(second, 0, true);
    return (decoded) => Object.assign(decoded.type, { scale });
  }
  const children = field.tables(5).map(restate);
  return (decoded) => childrenOf(decoded).forEach((child, at) => children[at](child));
}

/** Decodes the IPC file or stream format, and may change `bytes`. */
export function decodeArrow(bytes: Uint8Array): arrow.Table {
  const isFile = bytes[0] === "A".charCodeAt(0);
  // A stream starts with a marker, a length, and a message whose field 2 is the schema.
  const schema = isFile
    ? new FlatTable(bytes, footerStart(bytes)).table(FOOTER.schema)
    : new FlatTable(bytes, bytes[0] === 0xff ? 8 : 4).table(2);
  const marks = schema.tables(1).map(restate);
  const options = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };
  const table = arrow.tableFromIPC(isFile ? withDictionariesFirst(bytes) : bytes, options);
  table.schema.fields.forEach((field, at) => marks[at](field));
  return table;
}

export function* readArrow(bytes: Uint8Array, { source, note }: FileReading): Iterable<Piece> {
  allowCompression(source);
  const table = decodeArrow(bytes);
  checkHeld(source, { cells: table.numRows * table.numCols });
  if (table.children.some(({ length }) => length !== table.numRows))
    throw new Error("its lengths disagree");
  const frame = new PandasFrame(table.schema.metadata?.get("pandas"), table.numRows);
  const declared = new Map<string, DeclaredColumn | undefined>();
  const columns = table.schema.fields.map((field, index): NamedValues => {
    const name = frame.nameOf(field.name);
    const convert = converterOf(field, (text) => note(`the column ${quote(name)} ${text}`));
    const column = table.getChildAt(index);
    const { dictionary } = (column.data.at(-1) ?? {}) as { dictionary?: arrow.Column<unknown> };
    const levels = dictionary && convertAll(dictionary.toArray(), convert);
    declared.set(
      name,
      declaredBy(field, levels && Array.from(levels, (level) => spellCell(level))),
    );
    return [name, convertAll(column.toArray(), convert)];
  });
  if (frame.range && !declared.has(frame.range[0])) {
    columns.unshift(frame.range);
    declared.set(frame.range[0], { type: "id" });
  }
  for (const piece of piecesOf(valuesOfColumns(columns, source), source))
    yield { ...piece, declared: piece.header.map((name = "") => declared.get(name)) };
}
