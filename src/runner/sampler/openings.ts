// The states that annealing can start from. Which is best depends on the table: blocks formed
// first can hide groups, groups formed first can hide blocks, and one kind is slow to break up.
import type { Component } from "../../model/sample.js";
import { firstComponents, firstPrior, typicalProcess } from "./first-priors.js";
import { AFFINITY_ROWS } from "./moves/affinity.js";
import { CLEAR_DEPENDENCE, inKinds, inPairs } from "./opening-kinds.js";
import { reshape, type Shapeable } from "./shape/reshape.js";
import type { ChainState } from "./state.js";

export interface Opening {
  /** The components of each kind. */
  kinds: Component[][];
  /** Whether reals with marked heaps start with those spread out. */
  spreads?: boolean;
  /** Whether columns stay put while rows are few, as they always do in an opening of several kinds. */
  holdsKinds?: boolean;
}

const PILOT_ROWS = 1000;
/** With more components in one kind, nearly every row opens a group, at a cost quadratic in the rows. */
const MOST_FOR_ONE_KIND = 600;
const FEWEST_KINDS_TO_PAIR = 8;
/** Nats a row that spreading a real's heaps must gain for it to start so. */
const MARKED_HEAPS = 0.15;

/** Starts the state from an opening, with no row assigned. */
export function open(
  state: ChainState,
  shapeables: Map<number, Shapeable>,
  { kinds, spreads, holdsKinds = kinds.length > 1 }: Opening,
): void {
  for (const [id, shapeable] of spreads ? shapeables : []) {
    if (!shapeable.heaps || shapeable.heaps.gain < MARKED_HEAPS) continue;
    shapeable.spread = true;
    state.setWarp(id, shapeable.heaps.shape);
  }
  state.topology = typicalProcess(state.kindPriors);
  state.kinds = kinds.map((components) =>
    state.newKind(typicalProcess(state.groupPriors), components),
  );
  state.kindsHeldUntil = holdsKinds ? Math.min(AFFINITY_ROWS, state.observations.counted) / 2 : 0;
  state.rows = state.window(0, 0);
  for (const kind of state.kinds) state.retally(kind);
}

/** A prior under which groups can form, from a block's statistics in one group. */
function loosened(state: ChainState, component: Component): Component {
  if (component.model === "nich") return firstPrior(state, component.featureId);
  if (component.model !== "niw") return component;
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
function inBlocks(
  state: ChainState,
  components: Component[],
  shapeables: Map<number, Shapeable>,
): Component[] {
  open(state, shapeables, { kinds: [components] });
  const [kind] = state.kinds;
  state.rows = state.window(0, Math.min(PILOT_ROWS, state.observations.counted));
  kind.groupIds.fill(0);
  state.retally(kind);
  for (const component of kind.components) state.completeLatents(kind, component);
  for (let sweep = 0; sweep < 3; sweep++) {
    reshape(state, shapeables, {
      rows: state.rows,
      bends: false,
      acrossKinds: false,
      toll: CLEAR_DEPENDENCE,
    });
  }
  return kind.components.map((component) => loosened(state, component));
}

/** The openings that differ for this table. It leaves the state in none of them. */
export function openingsOf(
  state: ChainState,
  shapeables: Map<number, Shapeable>,
  learnsKinds: boolean,
): Opening[] {
  const components = firstComponents(state);
  if (components.length === 0) return [{ kinds: [] }];
  const oneKind = { kinds: [components], spreads: true };
  if (state.observations.counted === 0) return [oneKind];
  const kinds = learnsKinds ? inKinds(state, components) : [];
  if (kinds.length > 1 && components.length > MOST_FOR_ONE_KIND) return [{ kinds, spreads: true }];
  const openings: Opening[] = [oneKind];
  const joined = shapeables.size > 1 ? inBlocks(state, components, shapeables) : components;
  if (joined.length < components.length) openings.push({ kinds: [joined] });
  if (kinds.length > 1) openings.push({ kinds });
  const pairs = kinds.length >= FEWEST_KINDS_TO_PAIR ? inPairs(state, kinds) : kinds;
  if (pairs.length < 0.75 * kinds.length) openings.push({ kinds: pairs });
  return openings;
}
