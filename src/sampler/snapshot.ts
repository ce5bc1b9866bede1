import { isTree } from "../model/features/tree/membership.js";
import type { ChainState } from "./state.js";
import { Warps } from "./warps.js";

/** All of a state that moves can change, as plain data. */
export interface Snapshot extends Pick<
  ChainState,
  "topology" | "kinds" | "searches" | "treeSearches" | "bundles"
> {
  work: number;
  window: [start: number, size: number];
  warps: Pick<Warps, "shapes" | "plain">;
  latents: (Float64Array | undefined)[];
  random: Int32Array;
}

/** It shares the state's arrays, so it must be serialised before the next move. */
export function snapshotOf(state: ChainState): Snapshot {
  const { topology, kinds, searches, treeSearches, meter, rows, warps, cells } = state;
  const window: Snapshot["window"] = [rows[0] ?? 0, rows.length];
  const [latents, random] = [cells.latents, state.random.state];
  return {
    topology,
    kinds,
    searches,
    treeSearches,
    bundles: state.bundles,
    work: meter.total,
    window,
    warps,
    latents,
    random,
  };
}

/** The state takes the snapshot's kinds as its own. */
export function restore(state: ChainState, snapshot: Snapshot): void {
  const { topology, kinds, window, warps, latents } = snapshot;
  warps.shapes.forEach((shape, id) => state.setWarp(id, shape));
  latents.forEach((values, id) => values && state.cells.latents[id]?.set(values));
  warps.plain.forEach((id) => state.warps.plain.add(id));
  snapshot.searches.forEach((search, id) => state.searches.set(id, search));
  snapshot.treeSearches.forEach((search, id) => state.treeSearches.set(id, search));
  for (const { variable } of state.treeSearches.values()) state.setStates(variable);
  for (const tree of kinds.flatMap(({ components }) => components).filter(isTree))
    for (const node of tree.nodes)
      if (!state.treeSearches.has(node.featureId)) state.setStates(node);
  state.random.state.set(snapshot.random);
  state.meter.total = snapshot.work;
  state.topology = topology;
  state.kinds = kinds;
  state.bundles = snapshot.bundles;
  state.rows = state.window(...window);
}
