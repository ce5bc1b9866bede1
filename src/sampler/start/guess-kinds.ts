// A first guess at the kinds, from the features' pairwise dependence alone.
import { type Component, featureIdsOf } from "../../model/sample.js";
import type { ChainState } from "../state.js";
import { TUNING } from "../tuning.js";

const idOf = (component: Component): number => featureIdsOf(component)[0];

/** Each component with the leader that it is most like. One that is like no leader so far becomes one. */
function byLeaders(state: ChainState, components: Component[]): Component[][] {
  const { clear, mostLeaders } = TUNING.start;
  const threshold = Math.max(clear.perRow, clear.total / state.dependence.rowCount);
  const leaders: Component[] = [];
  const links = components.map((component) => {
    const strengths = leaders.map((leader) => state.dependence.between(component, leader));
    if (Math.max(...strengths) < threshold && leaders.length < mostLeaders)
      strengths[leaders.push(component) - 1] = Infinity;
    return { component, strengths };
  });
  const kinds = leaders.map((): Component[] => []);
  for (const { component, strengths } of links) {
    for (const leader of leaders.slice(strengths.length))
      strengths.push(state.dependence.between(component, leader));
    const strongest = Math.max(...strengths);
    if (strongest < threshold) kinds.push([component]);
    else kinds[strengths.indexOf(strongest)].push(component);
  }
  return kinds;
}

/**
 * Communities whose many weak links add up, as a survey's items' do, by label propagation (Raghavan,
 * Albert and Kumara, 2007). The components of no community share one more kind.
 */
function byCommunities(state: ChainState, components: Component[]): Component[][] {
  const { reach, least, most, cohesion, passes } = TUNING.start.communities;
  const links = components.map((): { other: number; weight: number }[] => []);
  components.forEach((component, own) => {
    for (let other = Math.max(0, own - reach); other < own; other++) {
      const strength = state.dependence.significance(idOf(component), idOf(components[other]));
      const weight = Math.min(strength, most) - least;
      links[own].push({ other, weight });
      links[other].push({ other: own, weight });
    }
  });
  const labels = components.map((_, own) => own);
  const totals = new Float64Array(components.length);
  const held = new Float64Array(components.length);
  for (let pass = 0; pass < passes; pass++) {
    links.forEach((list, own) => {
      for (const { other, weight } of list) totals[labels[other]] += weight;
      for (const { other } of list)
        if (totals[labels[other]] > totals[labels[own]]) labels[own] = labels[other];
      held[own] = totals[labels[own]];
      for (const { other } of list) totals[labels[other]] = 0;
    });
  }
  const communities = components.map((): number[] => []);
  labels.forEach((label, own) => communities[label].push(own));
  const stands = (members: number[]): boolean =>
    members.reduce((sum, own) => sum + held[own], 0) > cohesion * members.length;
  const rest = communities.filter((members) => !stands(members)).flat();
  return [...communities.filter(stands), rest]
    .filter((members) => members.length > 0)
    .map((members) => members.map((own) => components[own]));
}

export function guessKinds(state: ChainState, components: Component[]): Component[][] {
  const kinds = byLeaders(state, state.random.shuffle([...components]));
  const loose = kinds.filter(({ length }) => length === 1).flat();
  return [...kinds.filter(({ length }) => length > 1), ...byCommunities(state, loose)];
}
