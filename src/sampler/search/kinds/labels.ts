import type { DiscreteComponent } from "../../../model/features/discrete/component.js";
import { int32s } from "../../../model/pool.js";
import type { ChainState, LiveKind } from "../../state.js";

/** A partition of the rows. */
export interface Labels {
  /** By row. */
  ids: Int32Array;
  count: number;
}

const COMPARED_ROWS = 2000;
/** Labels beyond this many are folded together when partitions are compared. A power of two. */
const COMPARED_LABELS = 64;

/** A lone discrete feature has no use for groups, so its levels stand in for them. */
function loneFeatureOf({ components }: LiveKind): DiscreteComponent | undefined {
  const [only] = components;
  return components.length === 1 && "alphas" in only ? only : undefined;
}

export function labelCountOf(kind: LiveKind): number {
  const lone = loneFeatureOf(kind);
  return lone ? lone.alphas.length + 1 : kind.groupSizes.length;
}

/** A kind's groups, or the levels of its lone feature. */
export function labelsOf(state: ChainState, kind: LiveKind): Labels {
  const [lone, count] = [loneFeatureOf(kind), labelCountOf(kind)];
  if (!lone) return { ids: kind.groupIds, count };
  const { rows } = state;
  const codes = state.cells.codes[lone.featureId];
  const ids = int32s(codes.length);
  for (let index = 0; index < rows.length; index++) ids[rows[index]] = codes[rows[index]] + 1;
  state.work += rows.length;
  return { ids, count };
}

/** Nats a row that two partitions share, beyond what chance gives when one's rows are shifted. */
export function sharedInformation(state: ChainState, first: Labels, second: Labels): number {
  const { rows } = state;
  const length = Math.min(rows.length, COMPARED_ROWS);
  const width = Math.min(second.count, COMPARED_LABELS);
  const counts = int32s(Math.min(first.count, COMPARED_LABELS) * width);
  const mask = COMPARED_LABELS - 1;
  const concentration = (shift: number): number => {
    counts.fill(0);
    for (let index = 0, other = shift; index < length; index++, other++) {
      const column = second.ids[rows[other < length ? other : other - length]] & mask;
      counts[(first.ids[rows[index]] & mask) * width + column]++;
    }
    let sum = 0;
    for (let cell = 0; cell < counts.length; cell++)
      if (counts[cell] > 1) sum += counts[cell] * Math.log(counts[cell]);
    return sum;
  };
  state.work += 1000 + 4 * length + 6 * counts.length;
  const noise = 2 * Math.sqrt(counts.length);
  return (concentration(0) - concentration(length >> 1) - noise) / length;
}
