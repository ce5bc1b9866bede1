// The states that annealing starts from, which the samples take in turn. None suits every table:
// blocks formed first can hide groups, groups formed first can hide blocks, and so on.
import { isReals } from "../../model/features/block/membership.js";
import { type Component, isBlock } from "../../model/sample.js";
import { firstComponents, firstPrior, typicalProcess } from "../first-priors.js";
import type { Plan } from "../plan.js";
import { searchReals } from "../search/reals.js";
import type { ChainState } from "../state.js";
import { CLEAR_DEPENDENCE, inKinds } from "./guess-kinds.js";

interface Initialisation {
  /** Whether it has the kinds that pairwise dependence suggests, or one kind. */
  guessesKinds: boolean;
  /** Whether reals start with their marked heaps spread out, or in their blocks. */
  reals: "spread" | "blocks";
}

const INITIALISATIONS: Initialisation[] = [
  { guessesKinds: true, reals: "spread" },
  { guessesKinds: false, reals: "blocks" },
  { guessesKinds: true, reals: "blocks" },
  { guessesKinds: false, reals: "spread" },
];

const PILOT_ROWS = 1000;
/** One kind of more components than this is too slow to break up, whereas crossing soon joins kinds. */
const MOST_FOR_ONE_KIND = 100;
/** Nats a row that spreading a real's heaps must gain for it to start so. */
const MARKED_HEAPS = 0.15;

function spreadHeaps(state: ChainState): void {
  for (const [id, search] of state.searches) {
    if (!search.heaps || search.heaps.gain < MARKED_HEAPS) continue;
    search.spread = true;
    state.setWarp(id, search.heaps.shape);
  }
}

/** Gives the state these kinds, with no row assigned. */
function setKinds(state: ChainState, kinds: Component[][]): void {
  state.topology = typicalProcess(state.kindPriors);
  state.kinds = kinds.map((components) =>
    state.newKind(typicalProcess(state.groupPriors), components),
  );
  state.kindsHeldUntil = kinds.length > 1 ? state.dependence.rowCount / 2 : 0;
  state.rows = state.window(0, 0);
  for (const kind of state.kinds) state.retally(kind);
}

/** A prior under which groups can form, from a block's statistics in one group. */
function loosened(state: ChainState, component: Component): Component {
  if (!isBlock(component))
    return isReals(component) ? firstPrior(state, component.featureId) : component;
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

/** The components once reals have formed the blocks that they would with all rows in one group. */
function inBlocks(state: ChainState, components: Component[]): Component[] {
  setKinds(state, [components]);
  const [kind] = state.kinds;
  state.rows = state.window(0, Math.min(PILOT_ROWS, state.observations.counted));
  kind.groupIds.fill(0);
  state.retally(kind);
  for (const component of kind.components) state.completeLatents(kind, component);
  for (let sweep = 0; sweep < 3; sweep++) {
    searchReals(state, {
      rows: state.rows,
      changesWarps: false,
      acrossKinds: false,
      penalty: CLEAR_DEPENDENCE,
    });
  }
  return kind.components.map((component) => loosened(state, component));
}

/** Starts the state from the opening that is this sample's turn. */
export function initialise(state: ChainState, { sampleIndex, kinds = "learned" }: Plan): void {
  const components = firstComponents(state);
  if (components.length === 0) return setKinds(state, []);
  if (state.observations.counted === 0) return setKinds(state, [components]);
  const { guessesKinds, reals } = INITIALISATIONS[sampleIndex % INITIALISATIONS.length];
  if (reals === "spread") spreadHeaps(state);
  const formsBlocks = reals === "blocks" && state.searches.size > 1;
  const joined = formsBlocks ? inBlocks(state, components) : components;
  const guesses = kinds === "learned" && (guessesKinds || components.length > MOST_FOR_ONE_KIND);
  setKinds(state, guesses ? inKinds(state, joined) : [joined]);
}
