import type { ReadOptions } from "../read-options.js";
import type { ExpectedSpelling } from "../spelling/settle.js";
import type { CellBatch, DecimalMark, DeclaredColumn } from "../table.js";

export interface OpenOptions extends ReadOptions {
  /** Hand on each row as soon as it arrives, and keep none: for a pipe that may never end. Files ignore it. */
  onePass?: boolean;
  /** Columns that the caller knows of. They mark the header, and lend it their spelling. */
  expectedColumns?: readonly string[];
  /** Given a text file's header: whether a line of bare separators is a row with no values. */
  keepsEmptyRows?: (names: readonly string[]) => boolean;
  /** Hears of a line that cannot be split into the columns, which then stands as an empty row. */
  onBadRow?: (error: Error) => void;
  /** How the caller will read numbers and dates, by column. Cells spelled otherwise are rewritten. */
  expectedSpellings?: ReadonlyMap<string, ExpectedSpelling>;
}

/** One file being read. */
export interface FileReading {
  readonly source: string;
  readonly options: OpenOptions;
  /** Tells the user what was assumed or left out. The file's name is put in front. */
  note(text: string): void;
}

/** What readers yield: at least one for each file, even without rows, and all with one header. */
export interface Piece extends CellBatch {
  /** As written, so possibly empty or repeated. Undefined for each column, if there is no header. */
  readonly header: readonly (string | undefined)[];
  readonly likelyDecimal?: DecimalMark;
  /** By position in the header. Only a file's first piece needs it. */
  readonly declared?: readonly (DeclaredColumn | undefined)[];
}

/** Rows as they lie in a file or sheet: titles, header and all. */
export interface GridRows {
  rows: string[][];
  lines: number[];
  /** The lines whose cells are all empty on purpose, being written as `""`. */
  quotedEmpty?: number[];
}

/** What a sheet's merged cells cover: by row from 1, the value at each covered position. */
export type MergedCells = ReadonlyMap<number, readonly (string | undefined)[]>;

/** How many rows make a batch, where the format does not decide it. */
export function batchLength(columnCount: number): number {
  return Math.ceil(32_768 / Math.max(columnCount, 1));
}

/** Takes items off a stream until there are `enough`, and gives them along with the whole stream. */
export async function peek<Item>(
  stream: AsyncIterable<Item>,
  enough: (head: Item[]) => boolean,
): Promise<[head: Item[], whole: AsyncIterableIterator<Item> & { close(): Promise<unknown> }]> {
  const iterator = stream[Symbol.asyncIterator]();
  const head: Item[] = [];
  for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
    head.push(step.value);
    if (enough(head)) break;
  }
  const waiting = [...head];
  const close = async (): Promise<IteratorResult<Item>> => {
    await iterator.return?.();
    return { done: true, value: undefined };
  };
  const whole = {
    next: async () => (waiting.length > 0 ? { value: waiting.shift() as Item } : iterator.next()),
    return: close,
    close,
    [Symbol.asyncIterator]: () => whole,
  };
  return [head, whole];
}
