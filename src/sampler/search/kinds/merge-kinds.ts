// Two kinds that depend on each other can join only by finding, all at once, groups that refine both
// of theirs, which the exact moves seldom propose. The product of their partitions does.
import { int32s } from "../../../model/pool.js";
import { featureIdsOf } from "../../../model/sample.js";
import { sumXLogX } from "../../../model/special.js";
import type { ChainState, LiveKind } from "../../state.js";
import { TUNING } from "../../tuning.js";
import { tryReplacing } from "./held-out-trial.js";
import { mostProductGroups, productKind } from "./product.js";

/** Groups beyond this many are folded together when partitions are compared. A power of two. */
const COMPARED_GROUPS = 64;

/** The mutual information of two kinds' groups, in nats a row, less what it is with one's rows shifted. */
function groupInformation(state: ChainState, first: LiveKind, second: LiveKind): number {
  const { rows } = state;
  const length = Math.min(rows.length, TUNING.kindMerge.partner.rows);
  const [height, width] = [first, second].map(({ groupSizes }) =>
    Math.min(groupSizes.length, COMPARED_GROUPS),
  );
  const counts = int32s(height * width);
  const mask = COMPARED_GROUPS - 1;
  const sumNLogN = (shift: number): number => {
    counts.fill(0);
    for (let index = 0; index < length; index++) {
      const column = second.groupIds[rows[(index + shift) % length]] & mask;
      counts[(first.groupIds[rows[index]] & mask) * width + column]++;
    }
    return sumXLogX(counts);
  };
  state.meter.scan(length + counts.length);
  const noise = 2 * Math.sqrt(counts.length);
  return (sumNLogN(0) - sumNLogN(length >> 1) - noise) / length;
}

/** The kind that depends most on `kind`, by their groups or by a few random pairs of their features. */
function partnerOf(state: ChainState, kind: LiveKind, others: LiveKind[]): LiveKind | undefined {
  const { random, rows, dependence } = state;
  const { pairs, leastNats } = TUNING.kindMerge.partner;
  const memberOf = ({ components }: LiveKind): number =>
    featureIdsOf(components[random.below(components.length)])[0];
  const strengths = others.map((other) => {
    const byPair = Array.from(
      { length: pairs },
      () => dependence.information(memberOf(kind), memberOf(other)) - dependence.noise,
    );
    return Math.max(groupInformation(state, kind, other), ...byPair);
  });
  const strongest = Math.max(...strengths);
  return strongest * rows.length < leastNats ? undefined : others[strengths.indexOf(strongest)];
}

/** Tries to join a random kind with the one that it depends on most. */
export function mergeKinds(state: ChainState): void {
  if (state.kinds.length < 2) return;
  const shuffled = state.random.shuffle([...state.kinds]);
  const [first, ...others] = shuffled.slice(0, TUNING.kindMerge.partner.kinds);
  const second = partnerOf(state, first, others);
  if (!second) return;
  const mostGroupsOf = (a: LiveKind, b: LiveKind): number =>
    mostProductGroups(
      state,
      [...a.components, ...b.components],
      Math.max(a.groupSizes.length, b.groupSizes.length),
    );
  tryReplacing(state, [first, second], {
    mostGroups: mostGroupsOf(first, second),
    build([a, b]) {
      const width = b.groupSizes.length;
      const { clustering } = a.groupSizes.length >= width ? a : b;
      const components = [...a.components, ...b.components];
      const cellOf = (row: number): number => a.groupIds[row] * width + b.groupIds[row];
      return productKind(state, { clustering, components }, cellOf, mostGroupsOf(a, b));
    },
  });
}
