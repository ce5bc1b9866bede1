// Chooses whether a number is binned, or else Poisson or Gaussian, by its evidence under the current groups.
import { sum } from "../../../common/numbers.js";
import { isCount } from "../../../model/feature.js";
import { isReals, withoutMember } from "../../../model/features/block/membership.js";
import { modelOf } from "../../../model/features/registry.js";
import { parentIdOf, type TreeComponent, treeOf } from "../../../model/features/tree/component.js";
import { isTree } from "../../../model/features/tree/membership.js";
import { type Component, featureIdsOf, renamed } from "../../../model/sample.js";
import { firstPrior } from "../../first-priors.js";
import { logJacobian, logWithinBins } from "../../score.js";
import type { ChainState, LiveKind, TreeSearch } from "../../state.js";
import { TUNING } from "../../tuning.js";
import {
  aloneCandidate,
  joinedCandidate,
  mayShareBlock,
  rowsObserving,
} from "../blocks/candidates.js";
import type { NodeEvidence } from "./evidence.js";
import { isLinkable } from "./links.js";

/** A form that a number could take, with log p(its cells) in its own units. */
interface Form {
  score: number;
  /** The component that it would be in, and the one whose place that takes. */
  build(): Component;
  replaces?: Component;
}

const holds = (component: Component, id: number): boolean => featureIdsOf(component).includes(id);

function binnedForm(
  state: ChainState,
  kind: LiveKind,
  home: Component,
  id: number,
  evidence: NodeEvidence,
): Form {
  const { variable, partners } = state.treeSearches.get(id) as TreeSearch;
  const { rows } = evidence.grouping;
  const linkedIn = (tree: TreeComponent): number[] =>
    tree.nodes.flatMap((node) => {
      const link = [node.featureId, parentIdOf(tree, node)];
      return link.includes(id) && node.parent >= 0 ? link.filter((end) => end !== id) : [];
    });
  const isOpen = (other: number): boolean =>
    kind.components.some((each) => holds(each, other) && isLinkable(state, each));
  const gainsOf = (others: number[]): number[] =>
    others
      .filter((other) => state.treeSearches.has(other))
      .map((other) => evidence.gain(id, other));
  const links = isTree(home)
    ? sum(gainsOf(linkedIn(home)))
    : Math.max(0, ...gainsOf(partners.filter(isOpen)));
  // The shares of the bins were fitted to the whole table.
  const penalty =
    (TUNING.bins.penalty * variable.shares.length * rows.length) / state.observations.counted;
  const { node, score } = evidence.fit(id);
  state.meter.warp(2 * rows.length);
  return {
    score: score + links + logWithinBins(state, variable, rows) - penalty,
    build: () => treeOf([node], [-1]),
  };
}

function poissonForm(
  state: ChainState,
  home: Component,
  id: number,
  { grouping }: NodeEvidence,
): Form {
  let component = state.tallyIn(grouping, isTree(home) ? firstPrior(state, id) : home);
  for (let step = 0; isTree(home) && step < TUNING.bins.poissonSteps; step++) {
    state.meter.priors([component], grouping.groupCount, 0);
    component = modelOf(component).moveHyperparameters(
      component,
      state.hyperpriors[id],
      state.random,
    );
  }
  return { score: state.evidenceOf(component, grouping.groupCount), build: () => component };
}

/** Alone, or in the best of its own and its partners' blocks in the kind. */
function gaussianForm(
  state: ChainState,
  kind: LiveKind,
  home: Component,
  id: number,
  { grouping }: NodeEvidence,
): Form {
  const { partners = [], equalising, isEqualised } = state.searches.get(id) ?? {};
  const rows = rowsObserving(state, [id], grouping.rows);
  const hosts = kind.components
    .filter(isReals)
    .filter(
      (reals) =>
        reals === home ||
        (partners.some((other) => holds(reals, other)) &&
          mayShareBlock(state, [...featureIdsOf(reals), id])),
    );
  const joins = hosts.flatMap((reals) => {
    const regressors = withoutMember(reals, id);
    return (regressors && joinedCandidate(state, id, { kind, reals }, regressors, rows)) ?? [];
  });
  const alone = aloneCandidate(state, id, kind, rows);
  const best = joins.reduce((a, b) => (b.score > a.score ? b : a), alone);
  // What a block gains serves predictions, and what bins gain from heaps hardly does.
  const bonus = TUNING.bins.blockBonus * (best.score - alone.score);
  const penalty = isEqualised ? (equalising?.penalty ?? 0) * rows.length : 0;
  state.meter.warp(rows.length);
  return { ...best, score: best.score + bonus + logJacobian(state, id, rows) - penalty };
}

/** Gives a number of the kind its other form, if that is clearly better. Statistics are then stale. */
export function reform(
  state: ChainState,
  kind: LiveKind,
  id: number,
  evidence: NodeEvidence,
): void {
  // A real that a continued sample has kept in its bins has no warp to go back to.
  if (!isCount(state.features[id]) && !state.searches.has(id)) return;
  const home = kind.components.find((component) => holds(component, id)) as Component;
  if (rowsObserving(state, [id], evidence.grouping.rows).length < TUNING.bins.fewestRows) return;
  // Groups and blocks must have had time to form, or bins would win by default and keep them from it.
  if (!isTree(home) && 2 * state.rows.length < state.observations.counted) return;
  const binned = binnedForm(state, kind, home, id, evidence);
  const smooth = isCount(state.features[id])
    ? poissonForm(state, home, id, evidence)
    : gaussianForm(state, kind, home, id, evidence);
  const [current, other] = isTree(home) ? [binned, smooth] : [smooth, binned];
  if (!(other.score > current.score + TUNING.trees.leastGain)) return;
  const rest = renamed(home, (each) => (each === id ? undefined : each));
  const component = other.build();
  kind.components = kind.components.filter((each) => each !== home && each !== other.replaces);
  kind.components.push(component, ...(rest ? [rest] : []));
  state.cells.latents[id]?.fill(NaN);
  state.completeLatents(kind, component);
}
