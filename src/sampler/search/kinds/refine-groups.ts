// Only groups carry a link between levels and a Gaussian real. A chain whose groups ignore the levels
// must split them all at once to gain from it, and then change the levels' prior, which the exact
// moves seldom do. Splitting every group by the levels does.
import { isDiscrete } from "../../../model/feature.js";
import { isReals } from "../../../model/features/block/membership.js";
import { int32s } from "../../../model/pool.js";
import { featureIdsOf } from "../../../model/sample.js";
import { sumXLogX, xLogX } from "../../../model/special.js";
import { moveComponentPriors } from "../../moves/hyperparameters.js";
import type { ChainState, LiveKind } from "../../state.js";
import { TUNING } from "../../tuning.js";
import { tryReplacing } from "./held-out-trial.js";
import { mostProductGroups, productKind } from "./product.js";

/** A row's part: one for a gap, one for each of the commonest levels, and one for the rest. */
function partsOf({ cells }: ChainState, featureId: number): (row: number) => number {
  const codes = cells.codes[featureId];
  return (row) => Math.min(codes[row] + 1, TUNING.refinement.parts - 1);
}

/** H(part | group) / H(part): the share of a feature's entropy that the kind's groups leave. */
function unexplainedShare(state: ChainState, kind: LiveKind, featureId: number): number {
  const { parts } = TUNING.refinement;
  const rows = state.rows.subarray(0, TUNING.kindMerge.partner.rows);
  const partOf = partsOf(state, featureId);
  const groupCount = kind.groupSizes.length;
  const [joint, byGroup, byPart] = [groupCount * parts, groupCount, parts].map(int32s);
  for (const row of rows) {
    joint[kind.groupIds[row] * parts + partOf(row)]++;
    byGroup[kind.groupIds[row]]++;
    byPart[partOf(row)]++;
  }
  state.meter.scan(rows.length + joint.length);
  const entropy = xLogX(rows.length) - sumXLogX(byPart);
  return entropy > 0 ? (sumXLogX(byGroup) - sumXLogX(joint)) / entropy : 0;
}

/** Tries to split a kind's groups by the levels of a random feature, if they leave much of its link to a real. */
export function refineGroups(state: ChainState): void {
  const { random, features, dependence } = state;
  const { leastUnexplained, leastNats, priorSteps, parts } = TUNING.refinement;
  const candidates = state.kinds
    .filter(({ components }) => components.some(isReals))
    .flatMap((kind) =>
      kind.components
        .flatMap(featureIdsOf)
        .filter((id) => isDiscrete(features[id]))
        .map((id) => ({ kind, id })),
    );
  if (candidates.length === 0) return;
  const { kind, id } = candidates[random.below(candidates.length)];
  const reals = kind.components.filter(isReals).flatMap(featureIdsOf);
  const link = Math.max(...reals.map((real) => dependence.information(id, real)));
  if ((link - dependence.noise) * state.rows.length < leastNats) return;
  if (unexplainedShare(state, kind, id) < leastUnexplained) return;

  const mostGroups = mostProductGroups(state, kind.components, kind.groupSizes.length);
  tryReplacing(state, [kind], {
    mostGroups,
    build([copy]) {
      const partOf = partsOf(state, id);
      const cellOf = (row: number): number => copy.groupIds[row] * parts + partOf(row);
      const refined = productKind(state, copy, cellOf, mostGroups);
      for (let step = 0; step < priorSteps; step++)
        moveComponentPriors(state, refined, (each) => featureIdsOf(each).includes(id));
      return refined;
    },
  });
}
