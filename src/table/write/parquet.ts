import { ByteWriter, ParquetWriter, schemaFromColumnData } from "hyparquet-writer";
import type { TypedColumn } from "./output.js";

const TYPES = {
  string: "STRING",
  double: "DOUBLE",
  integer: "INT64",
  boolean: "BOOLEAN",
  timestamp: "TIMESTAMP",
} as const;

export async function* encodeParquet(
  groups: AsyncIterable<TypedColumn[]>,
): AsyncIterable<Uint8Array> {
  const writer = new ByteWriter();
  const take = (): Uint8Array => {
    const bytes = writer.getBytes().slice();
    writer.index = 0;
    return bytes;
  };
  let file: ParquetWriter | undefined;
  for await (const group of groups) {
    const columnData = group.map(({ name, type, values }) => ({
      name,
      type: TYPES[type],
      data: values,
    }));
    file ??= new ParquetWriter({ writer, schema: schemaFromColumnData({ columnData }) });
    await file.write({ columnData, rowGroupSize: Math.max(group[0]?.values.length ?? 0, 1) });
    yield take();
  }
  await file?.finish();
  yield take();
}
