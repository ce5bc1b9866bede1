import type { Plan } from "./plan.js";
import type { AgendaItem } from "./scheduler.js";
import {
  addRows,
  anneal,
  blockAndWarpSearch,
  kindMergeSearch,
  MOVE_TRANSITIONS,
  onFeatures,
  onRows,
  redrawWhereCheap,
} from "./transitions.js";

/** What a plan has the scheduler run in each round. */
export function agendaOf({ focus, moves }: Pick<Plan, "focus" | "moves">): AgendaItem[] {
  const realSearch = { transition: blockAndWarpSearch, share: 0.15, turns: 2 };
  if (focus) {
    const { rows = [], featureIds = [] } = focus;
    return [
      ...(rows.length > 0 ? [onRows(rows)] : []),
      ...(featureIds.length > 0 ? onFeatures(featureIds) : []),
    ].map((transition) => ({ transition }));
  }
  if (moves) {
    // The first `rows:gibbs` does the annealing. Without one, new rows must still be placed.
    const first = moves.indexOf("rows:gibbs");
    const named = moves.map((move, index) => (index === first ? anneal : MOVE_TRANSITIONS[move]));
    const transitions = first < 0 ? [addRows, ...named] : named;
    return [...transitions.map((transition) => ({ transition })), realSearch];
  }
  return [
    { transition: anneal },
    { transition: redrawWhereCheap, share: 0.5, turns: 8 },
    { transition: MOVE_TRANSITIONS["rows:split-merge"], share: 0.1, turns: 8 },
    { transition: MOVE_TRANSITIONS.hyperparameters, share: 0.3, turns: 2, isEssential: true },
    { transition: MOVE_TRANSITIONS["columns:gibbs"], share: 0.3, turns: 1 },
    { transition: MOVE_TRANSITIONS["columns:split-merge"], share: 0.1, turns: 64 },
    realSearch,
    { transition: kindMergeSearch, share: 0.15, turns: 8 },
  ];
}
