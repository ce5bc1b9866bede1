import type { CountedNode } from "./counted.js";
import { type ObservedTree, OPEN } from "./observed.js";

/**
 * `TreeLaw.factor` in all groups at once, for whatever row `observed` has last read. `heldPairs`
 * are those of a row that is held out of another group. A result lasts until the next call.
 */
export function groupFactors(
  nodes: readonly CountedNode[],
  observed: ObservedTree,
  groupCount: number,
): (member: number, heldPairs?: readonly number[]) => Float64Array {
  const { shape, states, likelihoods, isInformed } = observed;
  const vector = (): Float64Array => new Float64Array(groupCount);
  const [result, term, total] = [vector(), vector(), vector()];
  /** By open member, state and group: p(what is known of it and of its region below it). */
  const beliefs: Float64Array[][] = [];
  let held: readonly number[] | undefined;

  function believe(member: number): void {
    const { stateCount } = shape.members[member];
    const belief = (beliefs[member] ??= Array.from({ length: stateCount }, vector));
    for (let state = 0; state < stateCount; state++)
      belief[state].fill(likelihoods[member]?.[state] ?? 1);
    for (const child of shape.children[member]) {
      if (!isInformed[child]) continue;
      if (states[child] === OPEN) believe(child);
      for (let state = 0; state < stateCount; state++) multiply(belief[state], child, state);
    }
  }

  function multiply(byGroup: Float64Array, member: number, parentState: number): void {
    const [node, heldPair] = [nodes[member], held?.[member] ?? OPEN];
    if (states[member] !== OPEN)
      return node.multiply(byGroup, parentState, states[member], heldPair);
    total.fill(0);
    beliefs[member].forEach((belief, state) => {
      term.set(belief);
      node.multiply(term, parentState, state, heldPair);
      for (let group = 0; group < groupCount; group++) total[group] += term[group];
    });
    for (let group = 0; group < groupCount; group++) byGroup[group] *= total[group];
  }

  return (member, heldPairs) => {
    held = heldPairs;
    if (states[member] === OPEN) believe(member);
    multiply(result.fill(1), member, observed.parentState(member));
    return result;
  };
}
