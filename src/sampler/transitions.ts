// Everything that a chain can do to its state. To add a transition, write its move, declare it here,
// and give it a place in an agenda (agenda.ts).
import { type Component, featureIdsOf, isBlock } from "../model/sample.js";
import type { Round } from "./annealing.js";
import { blockedColumns, gibbsColumns, unitsOf } from "./moves/columns-gibbs.js";
import { splitMergeColumns } from "./moves/columns-split-merge.js";
import { moveComponentPriors, moveHyperparameters } from "./moves/hyperparameters.js";
import { blockedRows } from "./moves/rows-blocked.js";
import { gibbsRows, slideWindow } from "./moves/rows-gibbs.js";
import { splitMergeRows } from "./moves/rows-split-merge.js";
import type { Move } from "./plan.js";
import { mergeKinds } from "./search/kinds/merge-kinds.js";
import { refineGroups } from "./search/kinds/refine-groups.js";
import { searchReals } from "./search/reals.js";
import { searchTrees } from "./search/trees/search.js";
import { calibrateWarps } from "./search/warps/calibrate.js";
import type { ChainState, LiveKind } from "./state.js";
import { TUNING } from "./tuning.js";

export interface Transition {
  /** Its time is logged under this name. */
  name: string;
  /**
   * Whether it leaves the posterior of the assigned rows invariant. One that does not is a search,
   * and the scheduler keeps it out of a chain's last stretch.
   */
  keepsPosterior: boolean;
  /** Whether it moves features between kinds, and so sits out while the kinds are held. */
  changesKinds?: boolean;
  /** Changes the state. Its work shows on `state.meter`. */
  run(state: ChainState, round: Round): void;
}

function markov(name: Move, run: Transition["run"]): Transition {
  return { name, keepsPosterior: true, changesKinds: name.startsWith("columns:"), run };
}

function inEachKind(move: (state: ChainState, kind: LiveKind) => void): Transition["run"] {
  return (state) => state.kinds.forEach((kind) => move(state, kind));
}

/** The moves that a user can name. */
export const MOVE_TRANSITIONS: Record<Move, Transition> = {
  "rows:gibbs": markov("rows:gibbs", (state) => slideWindow(state, state.rows.length, 0)),
  "rows:blocked": markov("rows:blocked", inEachKind(blockedRows)),
  "rows:split-merge": markov(
    "rows:split-merge",
    inEachKind((state, kind) => splitMergeRows(state, kind, TUNING.moves.rowSplitMergeAttempts)),
  ),
  "columns:gibbs": markov("columns:gibbs", (state) => gibbsColumns(state)),
  "columns:blocked": markov("columns:blocked", blockedColumns),
  "columns:split-merge": markov("columns:split-merge", splitMergeColumns),
  hyperparameters: markov("hyperparameters", (state) => {
    const [size, total] = [state.rows.length, state.observations.counted];
    const hasRows = (component: Component): boolean =>
      size === total ||
      !isBlock(component) ||
      size >= TUNING.moves.rowsPerMember * featureIdsOf(component).length;
    moveHyperparameters(state, hasRows);
  }),
};

/** Slides the window as the round says. Once it holds every row, this is `rows:gibbs`. */
export const anneal = markov("rows:gibbs", (state, { removals, growth }) =>
  slideWindow(state, removals, growth),
);

/** Places the round's new rows, and moves no other. */
export const addRows = markov("rows:gibbs", (state, { growth }) => {
  if (growth > 0) slideWindow(state, 0, growth);
});

export const blockAndWarpSearch: Transition = {
  name: "search:reals",
  keepsPosterior: false,
  run(state, { holdsKinds }) {
    if (state.searches.size === 0) return;
    const rows = state.rows.subarray(0, TUNING.blocks.mostRows);
    searchReals(state, { rows, changesWarps: true, acrossKinds: !holdsKinds, penalty: 0 });
  },
};

export const treeSearch: Transition = {
  name: "search:trees",
  keepsPosterior: false,
  run: (state) => searchTrees(state, state.rows.subarray(0, TUNING.blocks.mostRows), 0),
};

export const warpCalibration: Transition = {
  name: "search:calibration",
  keepsPosterior: false,
  run(state) {
    if (state.rows.length >= TUNING.warps.calibration.from * state.observations.counted)
      calibrateWarps(state);
  },
};

export const kindMergeSearch: Transition = {
  name: "search:kinds",
  keepsPosterior: false,
  changesKinds: true,
  run: mergeKinds,
};

export const groupSearch: Transition = {
  name: "search:groups",
  keepsPosterior: false,
  run: refineGroups,
};

/** Collapsed Gibbs on these rows of the table alone. */
export function onRows(tableRows: number[]): Transition {
  const chosen = new Set(tableRows);
  return markov("rows:gibbs", (state) => {
    const rows = state.rows.filter((row) => chosen.has(state.observations.rowAt(row)));
    for (const kind of state.kinds) gibbsRows(state, kind, rows);
  });
}

/** Moves the components that hold these features between kinds, and then moves their priors. */
export function onFeatures(featureIds: number[]): Transition[] {
  const ids = new Set(featureIds);
  const isChosen = (component: Component): boolean =>
    featureIdsOf(component).some((id) => ids.has(id));
  return [
    markov("columns:gibbs", (state) => gibbsColumns(state, unitsOf(state, isChosen))),
    markov(
      "hyperparameters",
      inEachKind((state, kind) => moveComponentPriors(state, kind, isChosen)),
    ),
  ];
}
