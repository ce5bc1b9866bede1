import { isDeepStrictEqual } from "node:util";
import type { WarpShape } from "../../model/warp.js";
import type { ChainState } from "./state.js";

/** All of a state that moves can change, as plain data. */
export interface Snapshot extends Pick<
  ChainState,
  "topology" | "kinds" | "plain" | "kindsHeldUntil"
> {
  window: [start: number, size: number];
  warps: WarpShape[];
  latents: (Float64Array | undefined)[];
}

export function snapshotOf(state: ChainState): Snapshot {
  const { topology, kinds, plain, kindsHeldUntil, rows, warps, cells } = state;
  return {
    topology,
    kinds: kinds.map((kind) => ({
      ...kind,
      components: [...kind.components],
      groupIds: kind.groupIds.slice(),
    })),
    plain,
    kindsHeldUntil,
    window: [rows[0] ?? 0, rows.length],
    warps: warps.slice(),
    latents: cells.latents.map((latents) => latents?.slice()),
  };
}

/** The state takes the snapshot's kinds as its own. */
export function restore(state: ChainState, snapshot: Snapshot): void {
  const { topology, kinds, plain, kindsHeldUntil, window, warps, latents } = snapshot;
  warps.forEach(
    (shape, id) => isDeepStrictEqual(shape, state.warps[id]) || state.setWarp(id, shape),
  );
  latents.forEach((values, id) => values && state.cells.latents[id]?.set(values));
  plain.forEach((id) => state.plain.add(id));
  state.topology = topology;
  state.kinds = kinds;
  state.kindsHeldUntil = kindsHeldUntil;
  state.rows = state.window(...window);
}
