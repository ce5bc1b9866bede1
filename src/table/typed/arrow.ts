import { runInNewContext } from "node:vm";
import { decodeIPC, type Messages } from "@uwdata/flechette/src/decode/decode-ipc.js";
import { createTable } from "@uwdata/flechette/src/decode/table-from-ipc.js";
import * as arrow from "@uwdata/flechette/src/index.js";
import { decompress as unzstd } from "fzstd";
import { once } from "../../common/once.js";
import { checkHeld } from "../limits.js";
import type { Piece } from "../read/reader.js";
import { type NamedValues, piecesOf, valuesOfColumns } from "../read/values.js";
import { mapPresent, shortFloat, timeOfDay } from "./binary-values.js";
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

function plainValues(values: ArrayLike<unknown>, type: arrow.DataType): ArrayLike<unknown> {
  const { Type, Precision } = arrow;
  if (type.typeId === Type.Dictionary) return plainValues(values, type.dictionary);
  if (type.typeId === Type.Float && type.precision === Precision.SINGLE)
    return mapPresent(values, shortFloat);
  if (type.typeId !== Type.Time && type.typeId !== Type.Duration) return values;
  const perSecond = 1000 ** type.unit;
  return mapPresent(values, (ticks: number | bigint) =>
    type.typeId === Type.Time
      ? timeOfDay(Math.floor((1000 * Number(ticks)) / perSecond))
      : Number(ticks) / perSecond,
  );
}

/** Databases keep ids in these, and a double would round them. */
function isLongWholeDecimal(type: arrow.DataType): boolean {
  return type.typeId === arrow.Type.Decimal && type.precision > 15 && type.scale === 0;
}

const UNEVEN = "its lengths disagree";

/** Headers decode in milliseconds, unless a wrong byte has made a list of them enormous. */
function decodeMessages(bytes: Uint8Array): Messages {
  const timeout = 2000 + Math.ceil(bytes.length / 1000);
  let messages: Messages;
  try {
    messages = runInNewContext("decodeIPC(bytes)", { decodeIPC, bytes }, { timeout });
  } catch {
    throw new Error("its headers make no sense");
  }
  for (const { length, nodes } of [
    ...messages.records,
    ...messages.dictionaries.map(({ data }) => data),
  ]) {
    if (nodes.length > 0 && nodes[0].length !== length) throw new Error(UNEVEN);
  }
  return messages;
}

/** Reads the IPC file or stream format. A duration becomes seconds. */
export function* readArrow(bytes: Uint8Array, source: string): Iterable<Piece> {
  allowCompression(source);
  const messages = decodeMessages(bytes);
  // A file's dictionaries hold for all its rows, and Polars puts them last, where they would be missed.
  if (bytes[0] === "A".charCodeAt(0)) messages.dictsBeforeRecord = undefined;
  const options = { useBigInt: true, useDate: true, useMap: true };
  const table = createTable(messages, options);
  const unrounded = once(() => createTable(messages, { ...options, useDecimalInt: true }));
  checkHeld(source, { cells: table.numRows * table.numCols });
  if (table.children.some(({ length }) => length !== table.numRows)) throw new Error(UNEVEN);
  const columns = table.schema.fields.map(({ name, type }, index): NamedValues => {
    const holder = isLongWholeDecimal(type) ? unrounded() : table;
    return [name, plainValues(holder.getChildAt(index).toArray(), type)];
  });
  yield* piecesOf(valuesOfColumns(columns, source), source);
}
