import { modelOf } from "../model/features/registry.js";
import {
  type AssignedSample,
  type Assignments,
  type Component,
  featureIdsOf,
  isBlock,
  type Kind,
} from "../model/sample.js";
import type { ChainState, LiveKind } from "./state.js";

const firstFeature = (component: Component): number => featureIdsOf(component)[0];

/** The kind with its largest group first, and each former group's new position. */
export function sortGroups({ clustering, groupSizes, components }: Kind): {
  kind: Kind;
  positions: Int32Array;
} {
  const order = [...groupSizes.keys()].sort((a, b) => groupSizes[b] - groupSizes[a]);
  const positions = new Int32Array(order.length);
  order.forEach((group, position) => (positions[group] = position));
  const kind = {
    clustering,
    groupSizes: Float64Array.from(order, (group) => groupSizes[group]),
    components: components
      .map((component) => modelOf(component).selectGroups(component, order))
      .sort((a, b) => firstFeature(a) - firstFeature(b)),
  };
  return { kind, positions };
}

/** Gives each row that counts 0 times its most probable group. */
function placeUncounted({ observations, workspace }: ChainState, kind: LiveKind): void {
  if (observations.counted === observations.length) return;
  workspace.load(kind, 0);
  for (let row = observations.counted; row < observations.length; row++) {
    const scores = workspace.scores(row);
    kind.groupIds[row] = scores.reduce(
      (best, score, group) => (score > scores[best] ? group : best),
      0,
    );
  }
}

/** Groups and latent values by entry, where the state has them by position. */
function assignmentsOf(
  state: ChainState,
  kinds: LiveKind[],
  positions?: Int32Array[],
): Assignments {
  const { entries, counted, copies } = state.observations;
  const groupIds = kinds.map((kind, index) => {
    const byEntry = new Int32Array(entries.length);
    const renamed = positions?.[index];
    for (let row = 0; row < entries.length; row++)
      byEntry[entries[row]] = renamed?.[kind.groupIds[row]] ?? kind.groupIds[row];
    return byEntry;
  });
  const latents = new Map<number, Float64Array>();
  for (const component of kinds.flatMap(({ components }) => components)) {
    if (!isBlock(component)) continue;
    const members = component.featureIds.map((id) => state.cells.values[id]);
    for (const id of component.featureIds) {
      const own = state.cells.latents[id];
      if (!own) continue;
      const byEntry = new Float64Array(entries.length).fill(NaN);
      for (let row = 0; row < counted; row++) {
        const used =
          Number.isNaN(state.cells.values[id][row]) &&
          members.some((values) => !Number.isNaN(values[row]));
        if (used) byEntry[entries[row]] = own[row];
      }
      latents.set(id, byEntry);
    }
  }
  return { groupIds, latents, ...(copies && { copies }) };
}

export function resultOf(state: ChainState): AssignedSample {
  const leader = ({ components }: Kind): number =>
    components.reduce((least, component) => Math.min(least, firstFeature(component)), Infinity);
  const kinds = state.kinds.toSorted(
    (a, b) => b.components.length - a.components.length || leader(a) - leader(b),
  );
  for (const kind of kinds) placeUncounted(state, kind);
  const sorted = kinds.map((kind) =>
    sortGroups({
      ...kind,
      components: kind.components.map((component) => state.warps.publish(component)),
    }),
  );
  return {
    sample: { topology: state.topology, kinds: sorted.map(({ kind }) => kind) },
    assignments: assignmentsOf(
      state,
      kinds,
      sorted.map(({ positions }) => positions),
    ),
  };
}
