import { type Dataset, datasetOf } from "../../src/dataset/dataset.js";
import { Random } from "../../src/model/random.js";
import { Chain } from "../../src/sampler/chain.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";

export const SCHEMA = {
  id: "id",
  ripe: "boolean",
  fruit: "categorical",
  farm: "unbounded_categorical",
  pests: "count",
  height: { type: "real", block: "size" },
  girth: { type: "real", block: "size" },
  rain: "real",
  note: "unused",
};

export type Tree = Record<string, string | number | null>;

/** A row with every feature model, and a tenth of its cells missing. */
export function tree(id: string, random: Random): Tree {
  const kind = random.below(2);
  const height = Math.round(20 + 30 * kind + 9 * random.uniform()) / 10;
  const cells: Tree = {
    ripe: random.below(2) ? "yes" : "no",
    fruit: ["Apple", "Pear"][kind],
    farm: `farm ${random.below(4)}`,
    pests: random.poisson(2 + 5 * kind),
    height,
    girth: Math.round(10 * height + random.normal()),
    rain: Number(random.normal().toFixed(6)),
    note: `seen, "${id}"`,
  };
  for (const name of Object.keys(cells)) if (random.below(10) === 0) cells[name] = null;
  return { id, ...cells };
}

export function orchard(rowCount = 16): Tree[] {
  const random = new Random(1);
  return Array.from({ length: rowCount }, (_, row) => tree(`t${row}`, random));
}

/** Briefly fitted, in this thread. */
export async function fitted(
  rows = orchard(),
  schema: object = SCHEMA,
  samples = 2,
): Promise<Dataset> {
  const ingested = await loadRows({ rows, schema });
  const problem = { features: ingested.features, table: ingested.table() };
  const results = Array.from({ length: samples }, (_, sampleIndex) => {
    const chain = Chain.start(problem, { seed: 0, sampleIndex, budget: { work: 2e6 } });
    while (!chain.finished) chain.step();
    return chain.result();
  });
  return datasetOf(ingested, results);
}

/** All that a dataset holds, as plain data to compare. */
export function contentOf(dataset: Dataset) {
  const { transforms, samples } = dataset;
  return {
    transforms,
    samples,
    ids: dataset.ids(),
    cells: [...dataset.cellRows()],
    table: dataset.table(),
    assignments: samples.map((_, index) => dataset.assignments(index)),
  };
}
