import { type FeatureTable, readCell } from "../feature-table.js";
import type { Feature } from "../feature.js";
import { logSumExp } from "../special.js";
import { BATCH_ROWS, batchesOf, TableBatch } from "./batch.js";
import type { KindPredictive, Placement } from "./kind.js";
import { admitted, logPenaltyOf, nothingKnown } from "./known.js";
import type { SamplePredictive } from "./sample-predictive.js";

type FeatureSets = readonly (readonly number[])[];

/** The sets that lie in the same components of a kind, as the members of a block do. */
interface Neighbours {
  components: number[];
  sets: number[];
  /** Whether a set leaves any feature of those components in place. */
  isPartial: boolean;
}

/** By kind. */
function neighboursIn(sample: SamplePredictive, featureSets: FeatureSets): Neighbours[][] {
  const byKind = sample.sample.kinds.map(() => new Map<string, Neighbours>());
  featureSets.forEach((featureIds, set) => {
    for (const { kind, components } of sample.partsOf(featureIds)) {
      const key = components.join();
      const members = components.flatMap(
        (component) => sample.kind(kind).source.featureIds[component],
      );
      const neighbours = byKind[kind].get(key) ?? { components, sets: [], isPartial: false };
      neighbours.sets.push(set);
      neighbours.isPartial ||= members.some((id) => !featureIds.includes(id));
      byKind[kind].set(key, neighbours);
    }
  });
  return byKind.map((neighbours) => [...neighbours.values()]);
}

/**
 * Scores the whole rows once, then swaps out only the components that each set lies in. Adds the
 * rows' log probabilities to `wholes`, and to `gains` by set how much they rise without the set.
 */
function scoreKind(
  kind: KindPredictive,
  batch: TableBatch,
  placements: (Placement | undefined)[],
  { featureSets, neighbours }: { featureSets: FeatureSets; neighbours: Neighbours[] },
  { wholes, gains }: { wholes: Float64Array; gains: Float64Array },
): void {
  const { rowCount } = batch;
  const { memory, stride } = kind;
  const size = rowCount * stride;
  const [whole, others, scores] = ["whole rows", "other components", "scores"].map((name) =>
    kind.matrix(name),
  );
  kind.setWeights(whole, rowCount, placements);
  kind.addScores(whole, batch, [...kind.source.featureIds.keys()], placements);
  memory.doubles.copyWithin(scores, whole, whole + size);
  kind.exponentiate(scores, rowCount);
  const logTotals = placements.map((_, row) => kind.logTotal(row));
  logTotals.forEach((logTotal, row) => (wholes[row] += logTotal));

  for (const { components, sets, isPartial } of neighbours) {
    if (components.length === kind.source.featureIds.length) {
      kind.setWeights(others, rowCount, placements);
    } else {
      memory.doubles.fill(0, others, others + size);
      kind.addScores(others, batch, components, placements);
      memory.kernels.subtractFrom(others, rowCount, stride, whole);
    }
    for (const set of sets) {
      memory.doubles.copyWithin(scores, others, others + size);
      if (isPartial)
        batch.without(featureSets[set], () =>
          kind.addScores(scores, batch, components, placements),
        );
      kind.exponentiate(scores, rowCount);
      for (let row = 0; row < rowCount; row++)
        gains[set * BATCH_ROWS + row] += kind.logTotal(row) - logTotals[row];
    }
  }
}

/** See `TrainingRows.heldOutLogProbabilities`. */
export function heldOutLogProbabilities(
  features: readonly Feature[],
  predictives: readonly SamplePredictive[],
  table: FeatureTable,
  place: (sample: number, kind: number, row: number) => Placement | undefined,
  featureSets: FeatureSets,
  chosen?: ArrayLike<number>,
): Float64Array {
  const rowCount = chosen?.length ?? table.rowCount;
  const result = new Float64Array(rowCount * featureSets.length);
  const batch = new TableBatch(features, nothingKnown(features));
  const plans = predictives.map((sample) => neighboursIn(sample, featureSets));
  const totals = predictives.map(() => ({
    wholes: new Float64Array(BATCH_ROWS),
    gains: new Float64Array(BATCH_ROWS * featureSets.length),
  }));
  const terms = new Float64Array(predictives.length);

  /** NaN when no feature of the set is observed. */
  const logPenaltyIn = (featureIds: readonly number[], row: number): number => {
    let logPenalty = NaN;
    for (const id of featureIds) {
      const value = readCell(table.columns[id], row);
      if (Number.isNaN(value)) continue;
      logPenalty =
        (logPenalty || 0) + logPenaltyOf(features[id], value, admitted(features[id], value));
    }
    return logPenalty;
  };

  for (const positions of batchesOf(rowCount)) {
    const rows = chosen ? positions.map((position) => chosen[position]) : positions;
    batch.load(table, rows, features.keys());
    predictives.forEach((predictive, sample) => {
      totals[sample].wholes.fill(0);
      totals[sample].gains.fill(0);
      plans[sample].forEach((neighbours, kind) => {
        const placements = rows.map((row) => place(sample, kind, row));
        scoreKind(
          predictive.kind(kind),
          batch,
          placements,
          { featureSets, neighbours },
          totals[sample],
        );
      });
    });
    positions.forEach((position, row) => {
      const logWhole = logSumExp(totals.map(({ wholes }) => wholes[row]));
      featureSets.forEach((featureIds, set) => {
        totals.forEach(
          ({ wholes, gains }, sample) =>
            (terms[sample] = wholes[row] + gains[set * BATCH_ROWS + row]),
        );
        result[position * featureSets.length + set] =
          logWhole - logSumExp(terms) + logPenaltyIn(featureIds, rows[row]);
      });
    });
  }
  return result;
}
