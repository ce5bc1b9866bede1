import { sum } from "../../common/numbers.js";
import type { Fidelity, Miss } from "../../dataset/fidelity.js";
import type { FeatureRow } from "../../model/feature-table.js";
import { drawnRows } from "../../model/predictive/drawn-rows.js";
import { Random } from "../../model/random.js";
import { compareRows, type Difference } from "../compare/compare.js";
import { realRows, simulatedRows } from "../compare/rows.js";
import type { Context } from "../context.js";
import { tableOf } from "../row-batch.js";

const MOST_ROWS = 10_000;
/** With this many simulated rows to a real one, nearly all the noise is the table's own. */
const SIMULATED = { perRow: 4, most: 10_000 };

/** Copies of the rows in which each gap is drawn, given the rest of its row. */
function completedRows(context: Context, rows: readonly FeatureRow[]): FeatureRow[] {
  const { codec, model } = context;
  const completed = rows.map((row) => row.slice());
  const gapped = completed.filter((row) => codec.columns.some((each) => !each.isObserved(row)));
  const random = new Random(1);
  let place = 0;
  for (const conditional of model.givenEach(tableOf(context, gapped))) {
    const row = gapped[place++];
    if (conditional.logEvidence === -Infinity) continue;
    const known = row.slice();
    const gaps = codec.columns.filter((column) => !column.isObserved(row));
    const featureIds = [...new Set(gaps.flatMap((column) => column.featureIds))];
    const [drawn] = drawnRows(conditional, featureIds, random, 1);
    for (const id of featureIds) row[id] = drawn[id];
    codec.settle(row, known);
  }
  return completed;
}

function missesAmong(differences: Difference[]): Miss[] {
  return differences
    .flatMap(({ example, ...difference }) => {
      if (!example) return [];
      const { given, event, first: rows, second: model } = example;
      return { ...difference, example: { given, event, rows, model } };
    })
    .sort((a, b) => b.severity - a.severity);
}

/** A posterior predictive check: rows of the table against rows that the model draws. */
export function measureFidelity(context: Context): Fidelity {
  const { codec, dataset } = context;
  const { weights, rowCount } = dataset.table();
  const real = realRows(
    context,
    Math.min(Math.floor(weights ? sum(weights) : rowCount), MOST_ROWS),
  );
  if (real.length === 0 || codec.columns.length === 0) return { columns: 0, pairs: 0, misses: [] };
  const count = Math.min(SIMULATED.perRow * real.length, SIMULATED.most);
  const simulated = simulatedRows(context, codec.columns, count, 0);
  const { columns, pairs } = compareRows(codec, real, simulated, {
    completed: () => completedRows(context, real),
  });
  const misses = missesAmong([...columns, ...pairs]);
  return { columns: columns.length, pairs: pairs.length, misses };
}

/** As it was stored with these very samples, or else measured once in a session. */
export function fidelityOf(context: Context): Fidelity {
  const { session, model, sampleNumbers } = context;
  return session.cached(
    `fidelity ${sampleNumbers}`,
    () => (model === session.model && session.storedFidelity()) || measureFidelity(context),
  );
}
