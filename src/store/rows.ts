import {
  createFeatureTable,
  type FeatureRow,
  type FeatureTable,
  placeRow,
  type StoredRow,
} from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import { DamagedFileError, readFailure, whileReading } from "./errors.js";
import { FormatError } from "./format-error.js";
import { type InputFile, pathOf, readFrames, readMessages } from "./input.js";
import { RowDecoder } from "./row-decoder.js";
import { ValueCodec } from "./values.js";

/** The rows of a file of rows or diffs. Each one's `values` are overwritten by the next. */
export function* readRows(file: InputFile, codec: ValueCodec): Generator<StoredRow> {
  const decoder = new RowDecoder(codec);
  try {
    for (const frame of readFrames(file)) {
      const row = decoder.read(frame);
      if (row.id > Number.MAX_SAFE_INTEGER)
        throw new FormatError("a row's id is 2^53 or more. Number the rows from 0");
      yield row;
    }
  } catch (error) {
    throw readFailure(pathOf(file), error);
  }
}

export function countMessages(file: InputFile): number {
  let count = 0;
  for (const frames = readFrames(file); !frames.next().done;) count++;
  return count;
}

export function checkRowCount(file: InputFile, found: number, expected: number): void {
  if (found === expected) return;
  throw new DamagedFileError(pathOf(file), `it has ${found} rows in place of ${expected}`);
}

export function readRowTable(
  file: InputFile,
  codec: ValueCodec,
  rowCount = countMessages(file),
): FeatureTable {
  const table = createFeatureTable(codec.features, rowCount);
  let position = 0;
  for (const row of readRows(file, codec)) placeRow(table, position++, row);
  checkRowCount(file, position, rowCount);
  return table;
}

export function readTares(file: InputFile, features: readonly Feature[]): FeatureRow[] {
  const codec = new ValueCodec(features);
  return whileReading(pathOf(file), () =>
    Array.from(readMessages("ProductValue", file), (tare) => codec.readValue(tare)),
  );
}
