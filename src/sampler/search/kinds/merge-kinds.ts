// Two kinds that depend on each other can join only by finding, all at once, groups that refine both
// of theirs, which the exact moves seldom propose. Crossing their partitions does.
import { featureIdsOf } from "../../../model/sample.js";
import type { ChainState, LiveKind } from "../../state.js";
import { challenge } from "./held-out-trial.js";
import { labelsOf, sharedInformation } from "./labels.js";
import { mostProductGroups, productKind } from "./product-kind.js";

const COMPARED = { kinds: 64, members: 3 };
/** Nats that two kinds must seem to share to be tried. */
const LEAST_SHARED = 5;

/** The kind that depends most on `kind`, by their groups or by a few of their features. */
function partnerOf(state: ChainState, kind: LiveKind, others: LiveKind[]): LiveKind | undefined {
  const { random, rows } = state;
  const labels = labelsOf(state, kind);
  const memberOf = ({ components }: LiveKind): number =>
    featureIdsOf(components[random.below(components.length)])[0];
  const strengths = others.map((other) => {
    const ties = Array.from(
      { length: COMPARED.members },
      () => state.dependence.information(memberOf(kind), memberOf(other)) - state.dependence.noise,
    );
    return Math.max(sharedInformation(state, labels, labelsOf(state, other)), ...ties);
  });
  const strongest = Math.max(...strengths);
  return strongest * rows.length < LEAST_SHARED ? undefined : others[strengths.indexOf(strongest)];
}

/** Tries to join a random kind with the one that it depends on most. */
export function mergeKinds(state: ChainState): void {
  state.work += 1000;
  if (state.kinds.length < 2) return;
  const [first, ...others] = state.random.shuffle([...state.kinds]).slice(0, COMPARED.kinds);
  const second = partnerOf(state, first, others);
  if (!second) return;
  challenge(state, [first, second], {
    mostGroups: mostProductGroups(state, first, second),
    build: ([a, b]) => productKind(state, a, b),
  });
}
