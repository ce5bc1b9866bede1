import { LoomError } from "../common/errors.js";

const MiB = 2 ** 20;

/** Far above real use. They turn a damaged or hostile file into a quick, clear refusal. */
export const LIMITS = {
  /** Characters in a cell. */
  cell: MiB,
  /** Characters in a row of a text file. */
  row: 16 * MiB,
  columns: 100_000,
  /** Depth of objects within a record, and of lists within a cell. */
  nesting: 32,
  /** Characters in a JSON document. */
  json: 256 * MiB,
  /** Bytes held at once, decompressed: an Arrow file, a workbook, a Parquet row group. */
  heldBytes: 1024 * MiB,
  /** Cells held at once, likewise. */
  heldCells: 500_000_000,
  /** Past `freeBytes`, a gzip stream may grow to at most this many times its size. */
  expansion: 500,
  freeBytes: 64 * MiB,
} as const;

export function checkColumnCount(source: string, count: number): void {
  if (count <= LIMITS.columns) return;
  throw new LoomError(
    `${source} has more than ${LIMITS.columns} columns, which is the limit. ` +
      "Check that its rows and columns are not swapped.",
  );
}

/** Refuses a file that would not fit in memory once unpacked. */
export function checkHeld(source: string, held: { bytes?: number; cells?: number }): void {
  const { bytes = 0, cells = 0 } = held;
  if (bytes <= LIMITS.heldBytes && cells <= LIMITS.heldCells) return;
  const limit =
    bytes > LIMITS.heldBytes ? `${LIMITS.heldBytes / MiB} MiB` : `${LIMITS.heldCells} cells`;
  throw new LoomError(
    `${source} unpacks to more than ${limit} in one piece, which is the limit. ` +
      "Split it into several files, or save it as CSV, which is read as a stream.",
  );
}
