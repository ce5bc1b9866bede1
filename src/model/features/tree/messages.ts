import type { CountedNode } from "./counted.js";
import { type ObservedTree, OPEN } from "./observed.js";

/**
 * `TreeLaw` in all groups at once, for whatever row `observed` has last read. `heldPairs` are those
 * of a row that is held out of another group. A result lasts until the next call.
 */
export interface GroupMessages {
  /** `TreeLaw.factor`, by group. */
  factor(member: number, heldPairs?: readonly number[]): Float64Array;
  /** By an open member's state and by group: in proportion to `TreeLaw.marginal`. */
  marginal(member: number, heldPairs?: readonly number[]): Float64Array[];
}

export function groupMessages(
  nodes: readonly CountedNode[],
  observed: ObservedTree,
  groupCount: number,
): GroupMessages {
  const { shape, states, likelihoods, isInformed } = observed;
  const vector = (): Float64Array => new Float64Array(groupCount);
  const byState = (member: number): Float64Array[] =>
    Array.from({ length: shape.members[member].stateCount }, vector);
  const [result, term, total] = [vector(), vector(), vector()];
  /** By open member, state and group: p(what is known of it and of its region below it). */
  const beliefs: Float64Array[][] = [];
  /** Likewise: p(its state, and what is known of its region but for the branch that leads to the member asked about). */
  const joints: Float64Array[][] = [];
  let held: readonly number[] | undefined;

  function believe(member: number): void {
    const belief = (beliefs[member] ??= byState(member));
    for (const byGroup of belief) byGroup.fill(1);
    multiplyBelow(belief, member);
  }

  /** By what is known of an open member, and below each of its children but one. */
  function multiplyBelow(own: Float64Array[], member: number, skipped = -1): void {
    likelihoods[member]?.forEach((likelihood, state) => {
      for (let group = 0; group < groupCount; group++) own[state][group] *= likelihood;
    });
    for (const child of shape.children[member]) {
      if (!isInformed[child] || child === skipped) continue;
      if (states[child] === OPEN) believe(child);
      for (let state = 0; state < own.length; state++) multiply(own[state], child, state);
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

  function jointOf(member: number, skipped?: number): Float64Array[] {
    const [node, heldPair] = [nodes[member], held?.[member] ?? OPEN];
    const parentState = observed.parentState(member);
    const above = parentState === OPEN ? jointOf(shape.parents[member], member) : undefined;
    const joint = (joints[member] ??= byState(member));
    joint.forEach((byGroup, state) => {
      if (!above) return node.multiply(byGroup.fill(1), parentState, state, heldPair);
      byGroup.fill(0);
      above.forEach((ofParent, given) => {
        term.set(ofParent);
        node.multiply(term, given, state, heldPair);
        for (let group = 0; group < groupCount; group++) byGroup[group] += term[group];
      });
    });
    multiplyBelow(joint, member, skipped);
    return joint;
  }

  return {
    factor(member, heldPairs) {
      held = heldPairs;
      if (states[member] === OPEN) believe(member);
      multiply(result.fill(1), member, observed.parentState(member));
      return result;
    },
    marginal(member, heldPairs) {
      held = heldPairs;
      return jointOf(member);
    },
  };
}
