import type * as Loom from "../src/index.js";
import type { Case } from "./case.js";
import type { QuerySpeed } from "./result.js";

// peers/run_lace.py asks Lace for the same amounts.
const TIMED_ROWS = 5000;
const TIMED_COLUMNS = 20;
const TIMED_CELLS_PER_COLUMN = 20;

const LIBRARY = new URL("../dist/index.js", import.meta.url).href;

/** The first call opens files and warms the compiler, which a fitted Lace engine is spared too. */
function microsecondsEach(count: number, ask: () => unknown): number {
  ask();
  const start = process.cpuUsage();
  ask();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / count;
}

/** Times the built library, with records in and out, on a dataset that has been fitted. */
export async function timeQueries(
  store: string,
  { name, columns, idColumn }: Case,
): Promise<QuerySpeed> {
  const { query }: typeof Loom = await import(LIBRARY);
  const model = await query(name, { store });
  const some = columns.slice(0, TIMED_COLUMNS).map((column) => column.name);
  const pairs = some.flatMap((first, at) =>
    some.slice(at + 1).map((second) => [first, second] as const),
  );
  const ids = Array.from({ length: TIMED_CELLS_PER_COLUMN }, (_, position) =>
    String(model.datum({ position })[idColumn]),
  );
  const rows = model.simulate({ count: TIMED_ROWS });
  const kinds = model.summary().samples.flatMap((sample) => sample.kinds);
  return {
    size: kinds.reduce((size, { features, groups }) => size + features * groups, 0),
    logp: microsecondsEach(TIMED_ROWS, () => model.logp(rows)),
    simulate: microsecondsEach(TIMED_ROWS, () => model.simulate({ count: TIMED_ROWS })),
    impute: microsecondsEach(some.length * ids.length, () => model.impute(some, { ids })),
    mi: microsecondsEach(pairs.length, () => model.mi({ pairs })),
  };
}
