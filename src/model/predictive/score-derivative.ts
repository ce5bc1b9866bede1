import type { FeatureRow } from "../feature-table.js";
import type { Feature } from "../feature.js";
import type { StoredCells } from "../features/predictive.js";
import type { Kind } from "../sample.js";
import { Branch, type GroupPosterior } from "./branch.js";
import { KindPredictive } from "./kind.js";
import { nothingKnown, withEvidence } from "./known.js";
import { SamplePredictive } from "./sample-predictive.js";

/**
 * The kind once a row has joined it, averaged over the group that it joins. That is again a mixture:
 * of the groups as they were, and of a second version of each group that the row may have joined.
 */
function withRow(
  stored: Kind,
  kind: KindPredictive,
  joined: GroupPosterior,
  cells: StoredCells,
): KindPredictive {
  const { alpha, discount } = stored.clustering;
  const empty = stored.groupSizes.length;
  const weights = new Float64Array(empty + 1 + joined.groups.length);
  stored.groupSizes.forEach((size, group) => (weights[group] = size - discount));
  weights[empty] = alpha + discount * empty;
  joined.groups.forEach((group, i) => {
    const chance = joined.weights[i];
    weights[empty + 1 + i] = chance * ((stored.groupSizes[group] ?? 0) + 1 - discount);
    if (group === empty) weights[empty] += chance * discount;
    else weights[group] *= Math.max(0, 1 - chance);
  });
  const total = stored.groupSizes.reduce((sum, size) => sum + size, 1 + alpha);
  return new KindPredictive(
    {
      ...kind.source,
      weights: weights.map((weight) => weight / total),
      group(component, index) {
        if (index <= empty) return kind.group(component, index);
        const group = joined.groups[index - empty - 1];
        return (
          kind.source.predictive(component).changedGroup(group, cells, 1) ??
          kind.group(component, group)
        );
      },
    },
    kind.memory,
  );
}

/** A sample once it has learned one more row. */
export function afterLearning(
  predictive: SamplePredictive,
  features: readonly Feature[],
  update: FeatureRow,
): SamplePredictive {
  const { sample } = predictive;
  const known = withEvidence(features, nothingKnown(features), { values: update });
  const cells: StoredCells = { valueOf: (id) => known.values[id], latentOf: () => NaN };
  const branch = new Branch(predictive, known);
  return new SamplePredictive(
    sample,
    features,
    () => predictive.memory,
    (kind) => withRow(sample.kinds[kind], predictive.kind(kind), branch.posterior(kind), cells),
  );
}
