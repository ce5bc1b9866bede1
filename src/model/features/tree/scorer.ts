import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { Scorer } from "../predictive.js";
import { vectorKeeper } from "../tabulated.js";
import { TreeLaw } from "./law.js";
import { groupMessages } from "./messages.js";
import { ObservedTree, OPEN } from "./observed.js";
import type { TreeGroup, TreePredictive } from "./predictive.js";

/**
 * The most that a group gives to any states of the members that have a value. That is exact when
 * they are all of the tree, or one member, and otherwise a bound from above.
 */
function logPeak(group: TreeGroup, observed: ObservedTree): number {
  const { shape, states, isInformed } = observed;
  const valued = shape.order.filter((member) => states[member] !== OPEN);
  if (valued.length === 1 && !observed.likelihoods.some(Boolean)) {
    const free = new ObservedTree(shape);
    free.states.fill(OPEN);
    return Math.log(Math.max(...new TreeLaw(group, free).marginal(valued[0])));
  }
  const peaks: number[][] = [];
  let total = 0;
  for (const member of shape.order.toReversed().filter((each) => isInformed[each])) {
    const parent = shape.parents[member];
    peaks[member] = Array.from({ length: shape.members[parent]?.stateCount ?? 1 }, (_, given) => {
      let peak = 0;
      for (let state = 0; state < shape.members[member].stateCount; state++) {
        let term = group.probability(member, given, state);
        for (const child of shape.children[member]) term *= peaks[child]?.[state] ?? 1;
        peak = states[member] === OPEN ? peak + term : Math.max(peak, term);
      }
      return peak;
    });
    if (parent < 0) total += Math.log(peaks[member][0]);
  }
  return total;
}

/** Adds a vector over the groups for each factor of a row. Each is worked out when it first occurs. */
export function treeScorer(
  model: TreePredictive,
  groups: readonly TreeGroup[],
  memory: QueryMemory,
): Scorer {
  const stride = groups.length;
  const observed = new ObservedTree(model.shape);
  const { states, isInformed, likelihoods } = observed;
  const { children } = model.shape;
  const keep = vectorKeeper(stride, memory);
  const messages = groupMessages(model.nodes, observed, stride);
  /** By member, then by twice its pair, and one more where that pair is held out. */
  const ofPairs = model.nodes.map((): Slot[] => []);
  const ofRegions = new Map<string, Slot>();

  /** Names a member's part of a factor by all that it depends on. */
  function regionKey(member: number, heldPairs?: number[]): string {
    let key = `${member}=${likelihoods[member]?.join() ?? states[member]}/${heldPairs?.[member] ?? ""} `;
    if (states[member] !== OPEN) return key;
    for (const child of children[member]) if (isInformed[child]) key += regionKey(child, heldPairs);
    return key;
  }

  function logFactors(member: number, heldPairs?: number[]): (group: number) => number {
    const byGroup = messages.factor(member, heldPairs);
    // A group that has learned one more row is not among the stored ones.
    return (at) =>
      Math.log(groups[at].changes ? new TreeLaw(groups[at], observed).factor(member) : byGroup[at]);
  }

  function vectorOf(member: number, heldPairs?: number[]): Slot {
    const given = observed.parentState(member);
    const pair = given * model.nodes[member].span + states[member];
    if (states[member] !== OPEN && (!heldPairs || heldPairs[member] === pair)) {
      const at = 2 * pair + (heldPairs ? 1 : 0);
      return (
        ofPairs[member][at] ??
        keep(logFactors(member, heldPairs), (slot) => (ofPairs[member][at] = slot))
      );
    }
    const key = `${given}:${regionKey(member, heldPairs)}`;
    return (
      ofRegions.get(key) ??
      keep(logFactors(member, heldPairs), (slot) => ofRegions.set(key, slot), true)
    );
  }

  function peaksVector(): Slot {
    const key = states
      .map((state, member) => (likelihoods[member] ? 1 : Math.min(state, 0)))
      .join();
    const scoreOf = (at: number): number => -logPeak(groups[at], observed);
    return ofRegions.get(key) ?? keep(scoreOf, (slot) => ofRegions.set(key, slot), true);
  }

  return (batch, scores, heldOut) => {
    const { values, width, rowCount, scaled } = batch;
    const { kernels } = memory;
    for (let row = 0, line = scores; row < rowCount; row++, line += stride) {
      const { factors, logConstant } = observed.read(values, row * width);
      const cells = heldOut?.[row];
      const heldPairs = cells && model.pairsOf(cells);
      for (const member of factors) kernels.addVector(line, stride, vectorOf(member, heldPairs));
      // Scaled, a number counts as its bin.
      if (scaled && factors.length > 0) kernels.addVector(line, stride, peaksVector());
      else if (logConstant !== 0) {
        const { doubles } = memory;
        for (let at = line; at < line + stride; at++) doubles[at] += logConstant;
      }
    }
  };
}
