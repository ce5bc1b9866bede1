import { LoomError } from "../../common/errors.js";
import type { Piece, Reading } from "./reader.js";

export type BinaryFormat = "parquet" | "arrow" | "xlsx";
const NAMES = { parquet: "Parquet", arrow: "Arrow", xlsx: "xlsx" };

/** `input` is the file's bytes or, for Parquet, its path. */
export async function* readBinary(
  format: BinaryFormat,
  input: string | Uint8Array,
  reading: Reading,
): AsyncIterable<Piece> {
  const { source } = reading;
  try {
    if (format === "parquet") yield* (await import("./parquet.js")).readParquet(input, source);
    else if (format === "arrow")
      yield* (await import("./arrow.js")).readArrow(input as Uint8Array, source);
    else yield* (await import("./xlsx.js")).readXlsx(input as Uint8Array, reading);
  } catch (error) {
    if (error instanceof LoomError) throw error;
    throw new LoomError(
      `${source} cannot be read as ${NAMES[format]} (${(error as Error).message}). ` +
        "If it is damaged or cut short, fetch or save it again.",
    );
  }
}
