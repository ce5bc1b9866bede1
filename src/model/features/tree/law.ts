// Exact inference in one group's tree, by belief propagation (Pearl, 1988).
import { indexAt, runningTotalsOf } from "../../predictive/laws/numerics.js";
import type { Terms } from "../../predictive/mixtures/terms.js";
import type { GroupDrawer, GroupLaw } from "../predictive.js";
import { type ObservedTree, OPEN } from "./observed.js";

/** p(a member's state | its parent's). */
export interface Links {
  probability(member: number, parentState: number, state: number): number;
}

export class TreeLaw implements GroupLaw {
  private readonly beliefs: (Float64Array | undefined)[] = [];
  private readonly marginals: (Float64Array | undefined)[] = [];
  /** By member and its parent's state. */
  private readonly conditionals: Float64Array[][] = [];

  constructor(
    private readonly links: Links,
    private readonly observed: ObservedTree,
  ) {}

  /** p(what is known of this member and of the open region below it | its parent's state). */
  factor(member: number, parentState = this.observed.parentState(member)): number {
    const { links } = this;
    const state = this.observed.states[member];
    if (state !== OPEN) return links.probability(member, parentState, state);
    const belief = this.belief(member);
    let total = 0;
    for (let own = 0; own < belief.length; own++)
      if (belief[own] > 0) total += belief[own] * links.probability(member, parentState, own);
    return total;
  }

  /** By state, given all that is known. */
  marginal(member: number): Float64Array {
    const known = this.marginals[member];
    if (known) return known;
    const parentState = this.observed.parentState(member);
    return (this.marginals[member] =
      parentState === OPEN
        ? this.passDown(this.marginal(this.observed.shape.parents[member]), member)
        : this.conditional(member, parentState));
  }

  addTerms(featureId: number, weight: number, terms: Terms): void {
    const { observed } = this;
    observed.addTerms(featureId, this.marginal(observed.memberOf(featureId)), weight, terms);
  }

  addJoint(firstId: number, secondId: number, weight: number, joint: Float64Array): void {
    const { members } = this.observed.shape;
    const [first, second] = [firstId, secondId].map((id) => this.observed.memberOf(id));
    const [rows, columns] = [members[first].levels[firstId], members[second].levels[secondId]];
    const add = (share: number, a: Float64Array, b: Float64Array): void => {
      for (let i = 0; i < a.length; i++) {
        const start = rows.codes[i] * columns.codeCount;
        if (a[i] > 0)
          for (let j = 0; j < b.length; j++) joint[start + columns.codes[j]] += share * a[i] * b[j];
      }
    };
    const above = this.pathUp(second);
    const meeting = this.pathUp(first).find((member) => above.includes(member));
    if (meeting === undefined) return add(weight, this.marginal(first), this.marginal(second));
    // Given the member where their paths meet, the two are independent.
    this.marginal(meeting).forEach((share, state) => {
      if (share > 0)
        add(weight * share, this.below(meeting, state, first), this.below(meeting, state, second));
    });
  }

  drawer(featureIds: readonly number[]): GroupDrawer {
    const { observed } = this;
    const { members, parents, order } = observed.shape;
    const wanted = featureIds.map((id) => observed.memberOf(id));
    const needed = new Set(wanted.flatMap((member) => this.pathUp(member)));
    const steps = order.filter((member) => needed.has(member));
    const states = observed.states.slice();
    const totals = members.map((): Float64Array[] => []);
    const binDrawers = members.map((): GroupDrawer[] => []);
    return (random, row) => {
      for (const member of steps) {
        const given = parents[member] < 0 ? 0 : states[parents[member]];
        totals[member][given] ??= runningTotalsOf(this.conditional(member, given));
        states[member] = indexAt(totals[member][given], random.uniform());
      }
      for (let at = 0; at < wanted.length; at++) {
        const [member, featureId] = [wanted[at], featureIds[at]];
        const state = states[member];
        const law = observed.binLaw(member, state);
        if (law) (binDrawers[member][state] ??= law.drawer([featureId]))(random, row);
        else row[featureId] = members[member].levels[featureId].values[state];
      }
    };
  }

  /** The member and its ancestors, for as long as they are open. */
  private pathUp(member: number): number[] {
    const { states, shape } = this.observed;
    const path: number[] = [];
    for (let at = member; at >= 0 && states[at] === OPEN; at = shape.parents[at]) path.push(at);
    return path;
  }

  /** By an open member's state: p(what is known of it and of its region below it). */
  private belief(member: number): Float64Array {
    const known = this.beliefs[member];
    if (known) return known;
    const { shape, likelihoods, isInformed } = this.observed;
    const belief =
      likelihoods[member]?.slice() ?? new Float64Array(shape.members[member].stateCount).fill(1);
    for (const child of shape.children[member]) {
      if (!isInformed[child]) continue;
      for (let state = 0; state < belief.length; state++)
        if (belief[state] > 0) belief[state] *= this.factor(child, state);
    }
    return (this.beliefs[member] = belief);
  }

  /** By state, given its parent's state and all that is known. */
  private conditional(member: number, parentState: number): Float64Array {
    const byParent = (this.conditionals[member] ??= []);
    if (byParent[parentState]) return byParent[parentState];
    const state = this.observed.states[member];
    if (state !== OPEN) return this.certain(member, state);
    const weights = this.belief(member).slice();
    let total = 0;
    for (let own = 0; own < weights.length; own++)
      total += weights[own] *= this.links.probability(member, parentState, own);
    for (let own = 0; own < weights.length; own++) weights[own] /= total;
    return (byParent[parentState] = weights);
  }

  private certain(member: number, state: number): Float64Array {
    const shares = new Float64Array(this.observed.shape.members[member].stateCount);
    shares[state] = 1;
    return shares;
  }

  /** A member's shares, from its parent's. */
  private passDown(above: Float64Array, member: number): Float64Array {
    const shares = new Float64Array(this.observed.shape.members[member].stateCount);
    for (let given = 0; given < above.length; given++) {
      if (above[given] === 0) continue;
      const conditional = this.conditional(member, given);
      for (let own = 0; own < shares.length; own++) shares[own] += above[given] * conditional[own];
    }
    return shares;
  }

  /** A member's shares, given the state of an ancestor or of itself. */
  private below(ancestor: number, state: number, member: number): Float64Array {
    if (member === ancestor) return this.certain(member, state);
    const parent = this.observed.shape.parents[member];
    if (parent === ancestor) return this.conditional(member, state);
    return this.passDown(this.below(ancestor, state, parent), member);
  }
}
