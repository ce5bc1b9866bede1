import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { CONTROL_OPTIONS, refuseUnknown } from "../common/options.js";
import type { TaskControl } from "../common/progress.js";
import { Random } from "../model/random.js";
import {
  checkOutput,
  guardingInputs,
  type NamedOutput,
  realPathOf,
} from "../store/ownership/named-files.js";
import { writeTable } from "../table/disk/write.js";
import { openTable } from "../table/open.js";
import { pickReadOptions, READ_OPTIONS, type ReadOptions } from "../table/read-options.js";
import type { Table, TableInput } from "../table/table.js";

export interface SplitOptions extends ReadOptions, TaskControl {
  /** The share of the rows that go to training. Default 0.7. */
  share?: number;
  /** Keeps this column's distribution the same in both parts. */
  stratify?: string;
  /** Default 0. */
  seed?: number;
}

export interface SplitResult {
  trainCount: number;
  testCount: number;
}

type StratumOf = (cells: readonly string[]) => string;

function stratumReader(table: Table, column?: string): StratumOf {
  if (column === undefined) return () => "";
  const position = table.columns.indexOf(column);
  if (position < 0) {
    throw new LoomError(
      `${table.name} has no column "${column}".${didYouMean(column, table.columns)}`,
    );
  }
  return (cells) => cells[position];
}

/** Numbers in their order, and then all else as it came. */
function byNumber([a]: [string, number], [b]: [string, number]): number {
  const rank = (cell: string): number =>
    cell && Number.isFinite(Number(cell)) ? Number(cell) : Number.MAX_VALUE;
  return rank(a) - rank(b);
}

/**
 * How many rows of each stratum go to training. What rounding leaves over is carried to the next,
 * so that even a column whose numbers never repeat is split evenly along its range.
 */
function allot(sizes: Map<string, number>, share: number, random: Random): Map<string, number> {
  const offset = sizes.size > 1 ? random.uniform() : 0.5;
  const among = (rows: number): number => Math.floor(offset + share * rows);
  let seen = 0;
  return new Map(
    [...sizes].sort(byNumber).map(([stratum, size]) => {
      seen += size;
      return [stratum, among(seen) - among(seen - size)];
    }),
  );
}

/** Says of each row in turn whether it goes to training: selection sampling (Knuth, 3.4.2). */
function selector(
  sizes: Map<string, number>,
  quotas: Map<string, number>,
  random: Random,
): (stratum: string) => boolean {
  const [left, wanted] = [new Map(sizes), new Map(quotas)];
  return (stratum) => {
    const [rows, places] = [left.get(stratum) ?? 0, wanted.get(stratum) ?? 0];
    const chosen = random.below(rows) < places;
    left.set(stratum, rows - 1);
    wanted.set(stratum, places - Number(chosen));
    return chosen;
  };
}

/** Deals a table's rows at random into a training file and a test file, keeping their order. */
export function split(
  rows: TableInput,
  train: string,
  test: string,
  options: SplitOptions = {},
): Promise<SplitResult> {
  return guardingInputs(() => splitInto(rows, { path: train }, { path: test }, options));
}

export async function splitInto(
  rows: TableInput,
  train: NamedOutput,
  test: NamedOutput,
  options: SplitOptions,
): Promise<SplitResult> {
  refuseUnknown(options, [...READ_OPTIONS, ...CONTROL_OPTIONS, "share", "stratify", "seed"]);
  const { share = 0.7, seed = 0, signal, onProgress } = options;
  if (!(share > 0 && share < 1))
    throw new LoomError(`The training share must lie between 0 and 1, such as 0.7, not ${share}.`);
  const table = await openTable(rows, pickReadOptions(options));
  for (const { path } of [train, test]) checkOutput({ path });
  if (realPathOf(train.path) === realPathOf(test.path)) {
    throw new LoomError("The training and test files must differ from each other.");
  }

  const stratumOf = stratumReader(table, options.stratify);
  const sizes = new Map<string, number>();
  let rowCount = 0;
  for await (const batch of table.batches()) {
    signal?.throwIfAborted();
    for (const stratum of batch.rows.map(stratumOf))
      sizes.set(stratum, (sizes.get(stratum) ?? 0) + 1);
    rowCount += batch.rows.length;
  }
  const quotas = allot(sizes, share, new Random(seed, 0));
  const trainCount = [...quotas.values()].reduce((total, quota) => total + quota, 0);
  if (trainCount === 0 || trainCount === rowCount) {
    throw new LoomError(
      `A share of ${share} of the ${rowCount} rows of ${table.name} leaves one part empty.`,
    );
  }

  let dealt = 0;
  async function* part(training: boolean): AsyncIterable<(readonly string[])[]> {
    const isTraining = selector(sizes, quotas, new Random(seed, 1));
    for await (const batch of table.batches()) {
      signal?.throwIfAborted();
      yield batch.rows.filter((cells) => isTraining(stratumOf(cells)) === training);
      dealt += batch.rows.length;
      onProgress?.({ stage: "split", fraction: dealt / (2 * rowCount) });
    }
  }
  await writeTable({ columns: table.columns, batches: part(true) }, train);
  await writeTable({ columns: table.columns, batches: part(false) }, test);
  return { trainCount, testCount: rowCount - trainCount };
}
