import { float64s, int32s } from "../../model/pool.js";
import type { ChainState, LiveKind } from "../state.js";
import { TUNING } from "../tuning.js";
import { gibbsRows } from "./rows-gibbs.js";

function splitRows(state: ChainState): { anchors: Int32Array; others: Int32Array } {
  const { rows, random } = state;
  const sorted = int32s(rows.length);
  const bar = TUNING.moves.rowAnchors * 2 ** 32;
  let anchorCount = 0;
  let otherStart = rows.length;
  for (let index = 0; index < rows.length; index++) {
    sorted[random.uint32() < bar ? anchorCount++ : --otherStart] = rows[index];
  }
  return { anchors: sorted.subarray(0, anchorCount), others: sorted.subarray(otherStart) };
}

/**
 * Draws the groups' weights and parameters, given which rows move independently and cheaply.
 * Random anchor rows stay put, and groups without one sit the move out, so no group can empty and
 * the move is exact under a Pitman-Yor prior. Returns the anchors.
 */
export function redrawRows(state: ChainState, kind: LiveKind): Int32Array {
  const { anchors, others } = splitRows(state);
  const { groupIds, groupSizes, clustering } = kind;
  const logWeights = float64s(groupSizes.length).fill(-Infinity);
  for (let index = 0; index < anchors.length; index++) {
    const group = groupIds[anchors[index]];
    if (logWeights[group] === -Infinity)
      logWeights[group] = Math.log(state.random.gamma(groupSizes[group] - clustering.discount));
  }
  let moving = 0;
  for (let index = 0; index < others.length; index++) {
    if (logWeights[groupIds[others[index]]] > -Infinity) others[moving++] = others[index];
  }
  if (moving === 0) return anchors;
  state.workspace.loadDrawn(kind.components, logWeights);
  state.workspace.redraw(others.subarray(0, moving), groupIds);
  state.retally(kind);
  return anchors;
}

/** The anchors then move by collapsed Gibbs, which opens and closes groups. */
export function blockedRows(state: ChainState, kind: LiveKind): void {
  gibbsRows(state, kind, redrawRows(state, kind));
}
