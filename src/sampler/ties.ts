// The posterior cuts even a strong link when joining two kinds would multiply their groups. That costs
// the density little, but it makes every answer about the pair wrong. So a chain puts no prior
// mass on kinds that part features which clearly depend on each other.
import { DisjointSets } from "../common/disjoint-sets.js";
import { type Component, featureIdsOf, type Kind } from "../model/sample.js";
import type { ChainState } from "./state.js";
import { TUNING } from "./tuning.js";

/**
 * By feature id: a label that is shared by the features which a chain of pairs joins, each pair
 * sharing at least `leastInformation` nats a row. Features that are in two kinds already stay untied.
 */
export function bundlesOf(
  { features, dependence }: ChainState,
  leastInformation: number,
  kinds: readonly Kind[] = [],
): Int32Array {
  const kindOf = new Int32Array(features.length);
  kinds.forEach(({ components }, index) => {
    for (const id of components.flatMap(featureIdsOf)) kindOf[id] = index;
  });
  const sets = new DisjointSets(features.length);
  const reach = TUNING.trees.partners.reach(features.length);
  // The more pairs there are, the more that chance alone gives the closest of them.
  const chance =
    TUNING.start.tieNats + 1.5 * Math.log(features.length * Math.min(features.length, reach));
  const threshold = Math.max(leastInformation, chance / dependence.rowCount);
  for (let id = 0; id < features.length; id++) {
    for (let other = Math.max(0, id - reach); other < id; other++) {
      if (kindOf[id] !== kindOf[other] || sets.find(id) === sets.find(other)) continue;
      if (dependence.information(id, other) >= threshold) sets.join(id, other);
    }
  }
  return Int32Array.from(features.keys(), (id) => sets.find(id));
}

/** Joins those lists of components that hold tied features. Each has its least feature first. */
export function withTiesKept({ bundles }: ChainState, lists: Component[][]): Component[][] {
  if (!bundles) return lists;
  const sets = new DisjointSets(lists.length);
  const holders = new Map<number, number>();
  lists.forEach((list, at) => {
    for (const id of list.flatMap(featureIdsOf)) {
      sets.join(at, holders.get(bundles[id]) ?? at);
      holders.set(bundles[id], at);
    }
  });
  const joined = lists.map((): Component[] => []);
  lists.forEach((list, at) => joined[sets.find(at)].push(...list));
  return joined
    .filter(({ length }) => length > 0)
    .map((list) => list.sort((a, b) => featureIdsOf(a)[0] - featureIdsOf(b)[0]));
}

/** Whether any of these features is tied to another. */
export function isTied({ bundles }: ChainState, featureIds: number[]): boolean {
  return featureIds.some(
    (id) => bundles && bundles.indexOf(bundles[id]) !== bundles.lastIndexOf(bundles[id]),
  );
}
