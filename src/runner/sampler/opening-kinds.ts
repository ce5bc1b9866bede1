// A first guess at the kinds, from the features' pairwise dependence alone.
import { type Component, featureIdsOf } from "../../model/sample.js";
import { affinity, chanceAffinity } from "./moves/affinity.js";
import type { ChainState } from "./state.js";

/** Nats a row that show a real dependence, before any groups are known. */
export const CLEAR_DEPENDENCE = 0.03;
const MOST_KINDS = 64;

/** Each component with the leader that it is most like. One that is like no leader so far becomes one. */
export function inKinds(state: ChainState, components: Component[]): Component[][] {
  const threshold = Math.max(CLEAR_DEPENDENCE, chanceAffinity(state));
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
