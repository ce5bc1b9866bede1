// The states that annealing starts from, which the samples take in turn. None suits every table:
// blocks formed first can hide groups, groups formed first can hide blocks, and so on.
import { isTree } from "../../model/features/tree/membership.js";
import { withConcentration } from "../../model/features/tree/node.js";
import { type Component, isBlock } from "../../model/sample.js";
import { firstComponents, firstPrior, typicalProcess } from "../first-priors.js";
import type { Plan } from "../plan.js";
import { searchReals } from "../search/reals.js";
import { mayLink } from "../search/trees/links.js";
import { searchTrees } from "../search/trees/search.js";
import type { ChainState } from "../state.js";
import { bundlesOf, withTiesKept } from "../ties.js";
import { TUNING } from "../tuning.js";
import { firstVariables } from "./first-trees.js";
import { guessKinds } from "./guess-kinds.js";

/** Gives the state these kinds, with no row assigned. */
function setKinds(state: ChainState, kinds: Component[][]): void {
  state.topology = typicalProcess(state.kindPriors);
  state.kinds = kinds.map((components) =>
    state.newKind(typicalProcess(state.groupPriors), components),
  );
  state.rows = state.window(0, 0);
  for (const kind of state.kinds) state.retally(kind);
}

/** A prior under which groups can form: a block's groups are expected to have half its covariance in all. */
function loosened(state: ChainState, component: Component): Component {
  if (isTree(component))
    return {
      ...component,
      nodes: component.nodes.map((node) => withConcentration(node, TUNING.start.treeConcentration)),
    };
  if (!isBlock(component)) return firstPrior(state, component.featureId);
  const { counts, means, scatters, sigma } = component;
  const size = means.length;
  const nu = 4;
  const share = (0.5 * (nu + size - 1)) / nu / (counts[0] + component.nu + size);
  return {
    ...component,
    mu: means,
    kappa: 0.5,
    nu,
    sigma: scatters.map((scatter, k) => share * (scatter + component.nu * sigma[k])),
  };
}

/** The components once they have formed the blocks or the trees that they would with all rows in one group. */
function joined(
  state: ChainState,
  components: Component[],
  formsBlocks: boolean,
  leastLink: number,
): Component[] {
  const { firstBlocks, clear } = TUNING.start;
  setKinds(state, [components]);
  const [kind] = state.kinds;
  const rows = (state.rows = state.window(
    0,
    Math.min(firstBlocks.rows, state.observations.counted),
  ));
  kind.groupIds.fill(0);
  state.retally(kind);
  for (const component of kind.components) state.completeLatents(kind, component);
  if (leastLink < Infinity) searchTrees(state, rows, leastLink, false);
  for (let sweep = 0; formsBlocks && sweep < firstBlocks.sweeps; sweep++)
    searchReals(state, { rows, changesWarps: false, acrossKinds: false, penalty: clear.perRow });
  return kind.components.map((component) => loosened(state, component));
}

/** The initialisation that is this sample's turn. */
export function initialisationOf(
  sampleIndex: number,
): (typeof TUNING.start.initialisations)[number] {
  const { initialisations } = TUNING.start;
  return initialisations[sampleIndex % initialisations.length];
}

/** Starts the state from its sample's initialisation. No row is assigned yet. */
export function initialise(
  state: ChainState,
  {
    sampleIndex,
    kinds = "learned",
    independent,
  }: Pick<Plan, "sampleIndex" | "kinds" | "independent">,
): void {
  const { mostForOneKind } = TUNING.start;
  const own = initialisationOf(sampleIndex);
  if (!independent) firstVariables(state, [...state.features.keys()], !own.formsBlocks);
  const components = firstComponents(state);
  if (components.length === 0) return setKinds(state, []);
  if (state.observations.counted === 0) return setKinds(state, [components]);
  const formsBlocks = own.formsBlocks && state.searches.size > 1;
  const links = mayLink(state) ? own.links : Infinity;
  const first =
    formsBlocks || links < Infinity ? joined(state, components, formsBlocks, links) : components;
  if (!independent) state.bundles = bundlesOf(state, own.ties);
  const guesses = kinds === "learned" && (own.guessesKinds || components.length > mostForOneKind);
  setKinds(state, guesses ? withTiesKept(state, guessKinds(state, first)) : [first]);
}
