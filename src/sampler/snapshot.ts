import type { ChainState } from "./state.js";
import { Warps } from "./warps.js";

/** All of a state that moves can change, as plain data. */
export interface Snapshot extends Pick<ChainState, "topology" | "kinds" | "searches"> {
  work: number;
  window: [start: number, size: number];
  warps: Pick<Warps, "shapes" | "plain">;
  latents: (Float64Array | undefined)[];
  random: Int32Array;
}

/** It shares the state's arrays, so it must be serialised before the next move. */
export function snapshotOf(state: ChainState): Snapshot {
  const { topology, kinds, searches, meter, rows, warps, cells } = state;
  const window: Snapshot["window"] = [rows[0] ?? 0, rows.length];
  const [latents, random] = [cells.latents, state.random.state];
  return { topology, kinds, searches, work: meter.total, window, warps, latents, random };
}

/** The state takes the snapshot's kinds as its own. */
export function restore(state: ChainState, snapshot: Snapshot): void {
  const { topology, kinds, window, warps, latents } = snapshot;
  warps.shapes.forEach((shape, id) => state.setWarp(id, shape));
  latents.forEach((values, id) => values && state.cells.latents[id]?.set(values));
  warps.plain.forEach((id) => state.warps.plain.add(id));
  snapshot.searches.forEach((search, id) => state.searches.set(id, search));
  state.random.state.set(snapshot.random);
  state.meter.total = snapshot.work;
  state.topology = topology;
  state.kinds = kinds;
  state.rows = state.window(...window);
}
