// A first guess at the kinds, from the features' pairwise dependence alone.
import { type Component, featureIdsOf } from "../../model/sample.js";
import type { ChainState } from "../state.js";

/** Nats a row that show a real dependence, before any groups are known. */
export const CLEAR_DEPENDENCE = 0.03;
/** And the nats in all, which matter where rows are few. */
const CLEAR_NATS = 25;
const MOST_LEADERS = 128;

/** Weak ties are sought with this many others on either side, so their cost is linear. */
const REACH = 100;
/** In standard deviations: what a tie must exceed to attract, and the most that one counts for. */
const TIE = { least: 0.4, most: 10 };
/** A community stands if its members' ties with each other sum to this much each. */
const LEAST_COHESION = 12;
const PASSES = 6;

const idOf = (component: Component): number => featureIdsOf(component)[0];

/** Each component with the leader that it is most like. One that is like no leader so far becomes one. */
function byClearTies(state: ChainState, components: Component[]): Component[][] {
  const threshold = Math.max(CLEAR_DEPENDENCE, CLEAR_NATS / state.dependence.rowCount);
  const leaders: number[] = [];
  const ties = components.map((component) => {
    const strengths = leaders.map((leader) =>
      state.dependence.information(idOf(component), leader),
    );
    if (Math.max(...strengths) < threshold && leaders.length < MOST_LEADERS)
      strengths[leaders.push(idOf(component)) - 1] = Infinity;
    return { component, strengths };
  });
  const kinds = leaders.map((): Component[] => []);
  for (const { component, strengths } of ties) {
    for (const leader of leaders.slice(strengths.length))
      strengths.push(state.dependence.information(idOf(component), leader));
    const strongest = Math.max(...strengths);
    if (strongest < threshold) kinds.push([component]);
    else kinds[strengths.indexOf(strongest)].push(component);
  }
  return kinds;
}

/**
 * Communities whose many weak ties add up, as a survey's items' do, by label propagation (Raghavan,
 * Albert and Kumara, 2007). The components of no community share one more kind.
 */
function byWeakTies(state: ChainState, components: Component[]): Component[][] {
  const ties = components.map((): { other: number; pull: number }[] => []);
  components.forEach((component, own) => {
    for (let other = Math.max(0, own - REACH); other < own; other++) {
      const strength = state.dependence.significance(idOf(component), idOf(components[other]));
      const pull = Math.min(strength, TIE.most) - TIE.least;
      ties[own].push({ other, pull });
      ties[other].push({ other: own, pull });
    }
  });
  const labels = components.map((_, own) => own);
  const pulls = new Float64Array(components.length);
  const held = new Float64Array(components.length);
  for (let pass = 0; pass < PASSES; pass++) {
    ties.forEach((list, own) => {
      for (const { other, pull } of list) pulls[labels[other]] += pull;
      for (const { other } of list)
        if (pulls[labels[other]] > pulls[labels[own]]) labels[own] = labels[other];
      held[own] = pulls[labels[own]];
      for (const { other } of list) pulls[labels[other]] = 0;
    });
  }
  const communities = components.map((): number[] => []);
  labels.forEach((label, own) => communities[label].push(own));
  const stands = (members: number[]): boolean =>
    members.reduce((sum, own) => sum + held[own], 0) > LEAST_COHESION * members.length;
  const rest = communities.filter((members) => !stands(members)).flat();
  return [...communities.filter(stands), rest]
    .filter((members) => members.length > 0)
    .map((members) => members.map((own) => components[own]));
}

export function inKinds(state: ChainState, components: Component[]): Component[][] {
  const kinds = byClearTies(state, state.random.shuffle([...components]));
  const loose = kinds.filter(({ length }) => length === 1).flat();
  return [...kinds.filter(({ length }) => length > 1), ...byWeakTies(state, loose)];
}
