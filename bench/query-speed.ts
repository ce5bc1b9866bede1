import { join } from "node:path";
import type * as Loom from "../src/index.js";
import { type Case, partFile, readRows } from "./case.js";
import { loadLibrary } from "./command.js";
import type { QuerySpeed } from "./result.js";

// peers/run_lace.py asks Lace for the same amounts, and times it in the same way.
const TIMED_ROWS = 5000;
const TIMED_COLUMNS = 20;
const TIMED_CELLS_PER_COLUMN = 20;

const WARM_UP_MICROSECONDS = 2_000_000;
const ROUND_MICROSECONDS = 100_000;
const ROUNDS = 5;

/** A model is of the same size as another when it is no smaller, and at most this many times larger. */
const SIZE_TOLERANCE = 1.15;
const MOST_FITS = 8;

/** The mean CPU time of as many calls as fill `budget`, with garbage collection on all threads. */
function microsecondsOf(ask: () => unknown, budget: number): number {
  const start = process.cpuUsage();
  for (let calls = 1; ; calls++) {
    ask();
    const { user, system } = process.cpuUsage(start);
    if (user + system >= budget) return (user + system) / calls;
  }
}

/** The median round, once the first calls have opened files and run the compiler. */
function microsecondsEach(count: number, ask: () => unknown): number {
  microsecondsOf(ask, WARM_UP_MICROSECONDS);
  const rounds = Array.from({ length: ROUNDS }, () => microsecondsOf(ask, ROUND_MICROSECONDS));
  return rounds.sort((a, b) => a - b)[ROUNDS >> 1] / count;
}

function sizeOf(model: Loom.Model): number {
  const kinds = model.summary().samples.flatMap((sample) => sample.kinds);
  return kinds.reduce((size, { features, groups }) => size + features * groups, 0);
}

/** Times the built library, with records in and out. Both libraries impute with uncertainty. */
function timeModel(model: Loom.Model, { columns, idColumn }: Case): QuerySpeed {
  const some = columns.slice(0, TIMED_COLUMNS).map((column) => column.name);
  const pairs = some.flatMap((first, at) =>
    some.slice(at + 1).map((second) => [first, second] as const),
  );
  const ids = Array.from({ length: TIMED_CELLS_PER_COLUMN }, (_, position) =>
    String(model.datum({ position })[idColumn]),
  );
  const rows = model.simulate({ count: TIMED_ROWS });
  return {
    size: sizeOf(model),
    logp: microsecondsEach(TIMED_ROWS, () => model.logp(rows)),
    simulate: microsecondsEach(TIMED_ROWS, () => model.simulate({ count: TIMED_ROWS })),
    impute: microsecondsEach(some.length * ids.length, () => model.impute(some, { ids })),
    mi: microsecondsEach(pairs.length, () => model.mi({ pairs })),
  };
}

export async function timeStored(store: string, benchCase: Case): Promise<QuerySpeed> {
  const { query } = await loadLibrary();
  return timeModel(await query(benchCase.name, { store }), benchCase);
}

/**
 * Times a model of Lace's 8 samples and about the given size. Loom finds more groups than Lace in
 * the same rows, so it is fitted to fewer of them. Failing a match, the nearest fit is timed.
 */
export async function timeAtSize(size: number, benchCase: Case): Promise<QuerySpeed> {
  const { fit } = await loadLibrary();
  const rows = readRows(partFile(benchCase.folder, "train"));
  const options = { schema: join(benchCase.folder, "schema.csv"), samples: 8, passes: 20, seed: 1 };
  const aim = size * Math.sqrt(SIZE_TOLERANCE);
  const fits: { model: Loom.Model; miss: number }[] = [];
  for (let count = Math.min(rows.length, 200); fits.length < MOST_FITS;) {
    const model = await fit(rows.slice(0, count), options);
    const ratio = aim / sizeOf(model);
    fits.push({ model, miss: Math.max(ratio, 1 / ratio) });
    const next = Math.min(
      Math.max(Math.round(count * ratio ** 1.3), TIMED_CELLS_PER_COLUMN),
      rows.length,
    );
    if (Math.max(ratio, 1 / ratio) ** 2 <= SIZE_TOLERANCE || next === count) break;
    count = next;
  }
  return timeModel(
    fits.reduce((best, each) => (each.miss < best.miss ? each : best)).model,
    benchCase,
  );
}
