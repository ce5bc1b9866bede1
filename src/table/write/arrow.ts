import { Builder } from "@uwdata/flechette/src/encode/builder.js";
import { type Block, writeFooter } from "@uwdata/flechette/src/encode/footer.js";
import { MemorySink } from "@uwdata/flechette/src/encode/sink.js";
import * as arrow from "@uwdata/flechette/src/index.js";
import type { OutputTable } from "./output.js";
import { typedGroups } from "../disk/typed-columns.js";

const TYPES = {
  string: arrow.utf8(),
  double: arrow.float64(),
  integer: arrow.int64(),
  boolean: arrow.bool(),
  timestamp: arrow.timestamp(arrow.TimeUnit.MILLISECOND),
};

const MAGIC = Buffer.from("ARROW1\0\0");

/** A message begins with a marker and the length of its metadata. A stream ends with an empty one. */
const PREFIX_BYTES = 8;

function metadataLengthOf(message: Uint8Array): number {
  return PREFIX_BYTES + new DataView(message.buffer, message.byteOffset).getInt32(4, true);
}

/**
 * The IPC file format, also known as Feather 2. Flechette encodes only whole tables, so each group
 * of rows is encoded as a stream of its own, whose record batch goes into the file.
 */
export async function* encodeArrow(table: OutputTable): AsyncIterable<Uint8Array> {
  const blocks: Block[] = [];
  let schema: arrow.Schema | undefined;
  let offset = MAGIC.length;
  for await (const group of typedGroups(table)) {
    const part = arrow.tableFromColumns(
      group.map(({ name, type, values }): [string, arrow.Column<unknown>] => [
        name,
        arrow.columnFromArray(values, TYPES[type]),
      ]),
    );
    const stream = arrow.tableToIPC(part, { format: "stream" }) as Uint8Array;
    const schemaLength = metadataLengthOf(stream);
    if (!schema) {
      schema = part.schema;
      offset += schemaLength;
      yield Buffer.concat([MAGIC, stream.subarray(0, schemaLength)]);
    }
    const batch = stream.subarray(schemaLength, -PREFIX_BYTES);
    if (batch.length === 0) continue;
    const metadataLength = metadataLengthOf(batch);
    blocks.push({ offset, metadataLength, bodyLength: batch.length - metadataLength });
    offset += batch.length;
    yield batch;
  }
  const footer = new MemorySink();
  writeFooter(new Builder(footer), schema, [], blocks, null);
  yield footer.finish();
}
