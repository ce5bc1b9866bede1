import type { Plan } from "./plan.js";
import type { AgendaItem } from "./scheduler.js";
import {
  addRows,
  anneal,
  blockAndWarpSearch,
  groupSearch,
  kindMergeSearch,
  MOVE_TRANSITIONS,
  onFeatures,
  onRows,
  treeSearch,
  warpCalibration,
} from "./transitions.js";
import { TUNING } from "./tuning.js";

/** What a plan has the scheduler run in each round. */
export function agendaOf({ focus, moves }: Pick<Plan, "focus" | "moves">): AgendaItem[] {
  const shares = TUNING.agenda;
  const realSearch = { transition: blockAndWarpSearch, ...shares.blocksAndWarps };
  const searches = [
    realSearch,
    { transition: treeSearch, ...shares.trees },
    { transition: warpCalibration, ...shares.calibration },
  ];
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
    return [...transitions.map((transition) => ({ transition })), ...searches];
  }
  return [
    { transition: anneal },
    { transition: MOVE_TRANSITIONS["rows:split-merge"], ...shares.rowSplitMerge },
    { transition: MOVE_TRANSITIONS.hyperparameters, ...shares.hyperparameters, isEssential: true },
    { transition: MOVE_TRANSITIONS["columns:gibbs"], ...shares.columnGibbs },
    { transition: MOVE_TRANSITIONS["columns:split-merge"], ...shares.columnSplitMerge },
    ...searches,
    { transition: kindMergeSearch, ...shares.kindMerge },
    { transition: groupSearch, ...shares.refinement },
  ];
}
