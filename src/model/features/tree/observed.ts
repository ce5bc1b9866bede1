import type { Terms } from "../../predictive/mixtures/terms.js";
import type { Facts, GroupLaw } from "../predictive.js";
import type { TreeMember } from "./states.js";

/** A tree without its numbers. Everything goes by position. */
export interface TreeShape {
  members: TreeMember[];
  parents: number[];
  children: number[][];
  /** Parents come before their children. */
  order: number[];
}

export const OPEN = -1;

/**
 * What a row says of a tree's members. Those with a value cut the tree into regions of open
 * members, and the row's probability is a product of factors: one for each region that anything
 * bears on, and one for each member with a value whose parent has one too.
 */
export class ObservedTree {
  /** By member: its state, or OPEN. */
  readonly states: Int32Array;
  /** For an open member of which something is known: in proportion to its probability in each state. */
  readonly likelihoods: (Float64Array | undefined)[] = [];
  /** Whether anything is known of a member or of one below it. */
  readonly isInformed: Uint8Array;
  /** The top member of each factor. */
  readonly factors: number[] = [];
  /** The part of the log probability that is the same in every group. */
  logConstant = 0;
  private events?: Facts["events"];
  private readonly binLaws: GroupLaw[][] = [];

  constructor(readonly shape: TreeShape) {
    this.states = new Int32Array(shape.members.length);
    this.isInformed = new Uint8Array(shape.members.length);
  }

  /** The row's values begin at `start`. */
  read(values: Float64Array, start: number, events?: Facts["events"]): this {
    const { states, isInformed, factors } = this;
    const { members, parents, order } = this.shape;
    this.events = events;
    this.logConstant = factors.length = 0;
    isInformed.fill(0);
    const valueOf = (id: number): number => values[start + id];
    for (let at = order.length - 1; at >= 0; at--) {
      const member = order[at];
      const { featureIds, stateIn, within } = members[member];
      const state = (states[member] = stateIn(valueOf));
      if (state !== OPEN && within)
        this.logConstant += within.logDensity(state, valueOf(featureIds[0]));
      this.likelihoods[member] =
        state === OPEN ? this.likelihoodsOf(members[member], valueOf) : undefined;
      if (state !== OPEN || this.likelihoods[member]) isInformed[member] = 1;
      if (isInformed[member] && parents[member] >= 0) isInformed[parents[member]] = 1;
    }
    for (const member of order)
      if (isInformed[member] && this.parentState(member) !== OPEN) factors.push(member);
    return this;
  }

  memberOf(featureId: number): number {
    return this.shape.members.findIndex(({ featureIds }) => featureIds.includes(featureId));
  }

  /** Adds a feature's distribution to a mixture, from the shares of its member's states. */
  addTerms(featureId: number, shares: Float64Array, weight: number, terms: Terms): void {
    const member = this.memberOf(featureId);
    const { within, levels } = this.shape.members[member];
    if (!within) return terms.addLevels(levels[featureId].codes, shares, weight);
    shares.forEach((share, state) => {
      const law = share > 0 && this.binLaw(member, state);
      if (law) terms.addShared(law, featureId, weight * share);
    });
  }

  parentState(member: number): number {
    const parent = this.shape.parents[member];
    return parent < 0 ? 0 : this.states[parent];
  }

  /** Of a binned member's number in one state. Every group gets the same object. */
  binLaw(member: number, state: number): GroupLaw | undefined {
    const { within, featureIds } = this.shape.members[member];
    if (!within) return undefined;
    return ((this.binLaws[member] ??= [])[state] ??= within.law(
      state,
      this.events?.get(featureIds[0]),
    ));
  }

  /** From its events, and the values of those of its flags that have one. */
  private likelihoodsOf(
    member: TreeMember,
    valueOf: (id: number) => number,
  ): Float64Array | undefined {
    let logs: Float64Array | undefined;
    for (const id of member.featureIds) {
      const value = valueOf(id);
      const event = Number.isNaN(value) ? this.events?.get(id) : [{ low: value, high: value }];
      if (!event) continue;
      logs ??= new Float64Array(member.stateCount);
      for (let state = 0; state < logs.length; state++)
        logs[state] += member.logLikelihood(id, event, state);
    }
    if (!logs) return undefined;
    const peak = logs.reduce((a, b) => Math.max(a, b));
    this.logConstant += peak;
    return logs.map((log) => Math.exp(log - peak) || 0);
  }
}
