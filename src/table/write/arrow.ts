import * as arrow from "@uwdata/flechette";
import { FlatTable, FOOTER, footerStart } from "../typed/arrow-framing.js";
import type { TypedColumn } from "./output.js";

const TYPES = {
  string: arrow.utf8(),
  double: arrow.float64(),
  integer: arrow.int64(),
  boolean: arrow.bool(),
  timestamp: arrow.timestamp(arrow.TimeUnit.MILLISECOND),
};

const MAGIC = new TextEncoder().encode("ARROW1\0\0");
/** A message begins with a marker and the length of its metadata. A stream ends with an empty one. */
const END_OF_STREAM = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 0);

function metadataLengthOf(message: Uint8Array): number {
  return END_OF_STREAM.length + new DataView(message.buffer, message.byteOffset).getInt32(4, true);
}

function encode(
  group: TypedColumn[],
  format: "stream" | "file",
  maxBatchRows?: number,
): Uint8Array {
  const columns = group.map(({ name, type, values }): [string, arrow.Column<unknown>] => [
    name,
    arrow.columnFromArray(values, TYPES[type], { maxBatchRows }),
  ]);
  return arrow.tableToIPC(arrow.tableFromColumns(columns), { format }) as Uint8Array;
}

/** The footer of a file with these columns and as many batches, pointed at the real ones. */
function footerOf(group: TypedColumn[], blocks: number[][]): Uint8Array {
  const file = encode(
    group.map((column) => ({ ...column, values: blocks.map(() => null) })),
    "file",
    1,
  );
  const footer = new FlatTable(file, footerStart(file));
  footer.items(FOOTER.records, FOOTER.blockBytes).forEach((start, block) => {
    blocks[block].forEach((value, at) =>
      footer.view.setBigInt64(start + 8 * at, BigInt(value), true),
    );
  });
  return file.subarray(footerStart(file));
}

/**
 * The IPC file format, also known as Feather 2. Flechette encodes only whole tables, so each group
 * of rows is encoded as a stream of its own, whose record batch goes into the file.
 */
export async function* encodeArrow(
  groups: AsyncIterable<TypedColumn[]>,
): AsyncIterable<Uint8Array> {
  const blocks: [offset: number, metadataLength: number, bodyLength: number][] = [];
  let last: TypedColumn[] | undefined;
  let offset = MAGIC.length;
  for await (const group of groups) {
    const stream = encode(group, "stream");
    const schemaLength = metadataLengthOf(stream);
    if (!last) {
      offset += schemaLength;
      yield* [MAGIC, stream.subarray(0, schemaLength)];
    }
    last = group;
    const batch = stream.subarray(schemaLength, -END_OF_STREAM.length);
    if (batch.length === 0) continue;
    blocks.push([offset, metadataLengthOf(batch), batch.length - metadataLengthOf(batch)]);
    offset += batch.length;
    yield batch;
  }
  yield* [END_OF_STREAM, footerOf(last ?? [], blocks)];
}
