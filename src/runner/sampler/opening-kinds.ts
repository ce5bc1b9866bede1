// First guesses at the kinds, from the features' pairwise dependence alone.
import { type Component, featureIdsOf } from "../../model/sample.js";
import { affinity, AFFINITY_ROWS } from "./moves/affinity.js";
import type { ChainState } from "./state.js";

/** Nats a row that show a real dependence, before any groups are known. */
export const CLEAR_DEPENDENCE = 0.03;
const MOST_KINDS = 64;
const MEMBERS_COMPARED = 3;

/** The affinity that chance alone seldom reaches. */
function chanceLevel(state: ChainState): number {
  return 6 / Math.min(AFFINITY_ROWS, state.observations.counted);
}

/** Each component with the leader that it is most like. One that is like no leader so far becomes one. */
export function inKinds(state: ChainState, components: Component[]): Component[][] {
  const threshold = Math.max(CLEAR_DEPENDENCE, chanceLevel(state));
  const leaders: number[] = [];
  const ties = state.random.shuffle([...components]).map((component) => {
    const id = featureIdsOf(component)[0];
    const strengths = leaders.map((leader) => affinity(state, id, leader));
    if (Math.max(...strengths) < threshold && leaders.length < MOST_KINDS)
      strengths[leaders.push(id) - 1] = Infinity;
    return { component, id, strengths };
  });
  const kinds = leaders.map((): Component[] => []);
  for (const { component, id, strengths } of ties) {
    for (const leader of leaders.slice(strengths.length))
      strengths.push(affinity(state, id, leader));
    kinds[strengths.indexOf(Math.max(...strengths))].push(component);
  }
  return kinds;
}

/** Joins kinds two by two, the most dependent first. Weak ties of this sort are hard for the moves to find. */
export function inPairs(state: ChainState, kinds: Component[][]): Component[][] {
  const ids = kinds.map((components) =>
    components.slice(0, MEMBERS_COMPARED).map((component) => featureIdsOf(component)[0]),
  );
  const ties = ids.flatMap((own, first) =>
    ids.slice(0, first).map((other, second) => ({
      first,
      second,
      strength: Math.max(...own.flatMap((a) => other.map((b) => affinity(state, a, b)))),
    })),
  );
  const single = new Set(kinds.keys());
  const pairs: Component[][] = [];
  for (const { first, second, strength } of ties.sort((a, b) => b.strength - a.strength)) {
    if (strength < chanceLevel(state) || !single.has(first) || !single.has(second)) continue;
    pairs.push([...kinds[first], ...kinds[second]]);
    single.delete(first);
    single.delete(second);
  }
  return [...pairs, ...Array.from(single, (index) => kinds[index])];
}
