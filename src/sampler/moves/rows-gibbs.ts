import type { ChainState, LiveKind } from "../state.js";

/** Collapsed Gibbs on some of the assigned rows of one kind. */
export function gibbsRows(state: ChainState, kind: LiveKind, rows: Int32Array): void {
  state.workspace.load(kind);
  state.workspace.gibbs(rows, kind.groupIds);
  state.retally(kind);
}

/**
 * The window drops its oldest rows as it takes in new ones, and grows. Once it holds every row, this
 * is a sweep of collapsed Gibbs.
 */
export function slideWindow(state: ChainState, removals: number, growth: number): void {
  const before = state.rows;
  state.rows = state.window((before[0] ?? 0) + removals, before.length + growth);
  for (const kind of state.kinds) {
    state.workspace.load(kind);
    state.workspace.slide(before, state.rows, kind.groupIds, state.observations.counted, removals);
    state.retally(kind);
  }
}
