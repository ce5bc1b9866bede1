import type { Dataset } from "../../dataset/dataset.js";
import { createFeatureTable, writeRow } from "../../model/feature-table.js";
import { drawnRows } from "../../model/predictive/drawn-rows.js";
import { createEnsemble, type Ensemble } from "../../model/predictive/ensemble.js";
import { entropies } from "../../model/predictive/entropy.js";
import { Random } from "../../model/random.js";
import { checkCount, checkFeatureIds, checkSize, LIMITS, rowOf } from "./checks.js";
import type {
  EntropyQuery,
  EntropyResult,
  FeatureValues,
  SampleQuery,
  ScoreChange,
  ScoreDerivativeQuery,
} from "./types.js";

/** Loom's four low-level queries, on features and codes rather than columns and values. */
export class QueryServer {
  /** By feature id, in the order of `encoding.json`. */
  readonly features: readonly { name: string; model: string }[];
  readonly #dataset: Dataset;
  readonly #ensemble: Ensemble;
  readonly #random: Random;

  /** The same seed and the same queries in the same order give the same answers. */
  constructor(dataset: Dataset, seed = 0) {
    this.features = dataset.features;
    this.#dataset = dataset;
    this.#ensemble = createEnsemble(dataset.features, dataset.samples);
    this.#random = new Random(seed);
  }

  /** The log of the mean, over samples, of the row's probability. */
  score(row: FeatureValues): number {
    return this.#ensemble.given({ values: rowOf(this.#dataset.features, row) }).logEvidence;
  }

  /** Independent joint draws. Each is a row that holds the features asked for and no others. */
  sample({ given = [], featureIds, count = 1 }: SampleQuery): Float64Array[] {
    const { features } = this.#dataset;
    checkFeatureIds(features, featureIds);
    checkCount("sample count", count, 0);
    checkSize("the sample count", count, LIMITS.draws);
    checkSize("draws × features", count * features.length, LIMITS.rowCells);
    const conditional = this.#ensemble.given({ values: rowOf(features, given) });
    return drawnRows(conditional, featureIds, this.#random, count);
  }

  /** By row set and then by column set: the joint entropy of their union, in nats. */
  entropy({ rowSets, columnSets, given = [], drawCount = 1000 }: EntropyQuery): EntropyResult[][] {
    const { features } = this.#dataset;
    for (const set of [...rowSets, ...columnSets]) checkFeatureIds(features, set);
    checkCount("sample count", drawCount, 2);
    checkSize("draws × features", drawCount * features.length, LIMITS.entropyCells);
    checkSize("row sets × column sets", rowSets.length * columnSets.length, LIMITS.entropies);
    checkSize(
      "row sets × column sets × draws",
      rowSets.length * columnSets.length * drawCount,
      LIMITS.entropyTerms,
    );
    const unions = rowSets.flatMap((first) => columnSets.map((second) => [...first, ...second]));
    const conditional = this.#ensemble.given({ values: rowOf(features, given) });
    const results = entropies(conditional, unions, { random: this.#random, drawCount }).map(
      ({ value, standardError }) => ({ mean: value, variance: standardError ** 2 }),
    );
    return rowSets.map((_, i) => results.slice(i * columnSets.length, (i + 1) * columnSets.length));
  }

  /** Row count × the change in each row's score once `update` is learned too; greatest first. */
  scoreDerivative({ update, rows, limit }: ScoreDerivativeQuery): ScoreChange[] {
    const { features } = this.#dataset;
    if (limit !== undefined) checkCount("row limit", limit, 0);
    checkSize("rows × features", (rows?.length ?? 0) * features.length, LIMITS.rowCells);
    const table = rows ? createFeatureTable(features, rows.length) : this.#dataset.table();
    rows?.forEach((row, position) => {
      // A column of codes cannot hold UNSEEN_LEVEL, but takes the code after the last to mean it.
      const values = rowOf(features, row).map((value, id) =>
        Math.min(value, features[id].levelCount ?? Infinity),
      );
      writeRow(table, position, values);
    });
    const changes = this.#ensemble.scoreDerivatives(rowOf(features, update), table);
    const order = Uint32Array.from(changes.keys()).sort((a, b) => changes[b] - changes[a] || a - b);
    return Array.from(order.subarray(0, limit), (row) => ({
      id: table.rowIds[row],
      change: changes[row],
    }));
  }
}
