import type { GroupLaw, Predictive, WeightedGroups } from "../features/predictive.js";
import { batchOf, rowOf, type ScoringBatch } from "./batch.js";
import type { Placement } from "./kind.js";
import type { Known } from "./known.js";
import type { Terms } from "./mixtures/terms.js";
import type { SamplePredictive } from "./sample-predictive.js";

/** Groups and samples with less than this share of a distribution are left out of it. */
export const NEGLIGIBLE_WEIGHT = 1e-10;

/** The groups that a row may be in, and their probabilities. */
export interface GroupPosterior {
  groups: number[];
  weights: number[];
}

/** A kind's unnormalised posterior weights: `groupCount` of them from `start` on. */
export interface Weighing {
  weights: Float64Array;
  start: number;
  total: number;
  /** The log probability that the kind gives to what is known. */
  logTotal: number;
}

/** One sample, given one alternative of a condition. Each kind is weighed when it is first wanted. */
export class Branch {
  private readonly posteriors: GroupPosterior[] = [];

  constructor(
    readonly sample: SamplePredictive,
    readonly known: Known,
    private readonly placementIn?: (kind: number) => Placement | undefined,
    private readonly weighings: Weighing[] = [],
  ) {}

  knowing(known: Known): Branch {
    return new Branch(this.sample, known, this.placementIn);
  }

  /** log p(known) in this sample, not counting `known.logPenalty`. */
  logEvidence(): number {
    let total = 0;
    for (const { kind, components } of this.sample.partsOf(this.known.featureIds)) {
      total += this.weighing(kind, components).logTotal;
    }
    return total;
  }

  posterior(kind: number): GroupPosterior {
    if (this.posteriors[kind]) return this.posteriors[kind];
    const placement = this.placementIn?.(kind);
    if (placement?.isCertain) return { groups: [placement.group], weights: [1] };
    const { weights, start, total } = this.weighing(kind);
    const posterior: GroupPosterior = { groups: [], weights: [] };
    for (let group = 0, { groupCount } = this.sample.kind(kind); group < groupCount; group++) {
      if (weights[start + group] <= NEGLIGIBLE_WEIGHT * total) continue;
      posterior.groups.push(group);
      posterior.weights.push(weights[start + group] / total);
    }
    return (this.posteriors[kind] = posterior);
  }

  /** Of a component's features in a group, given what is known of that component. */
  law(kind: number, component: number, group: number): GroupLaw {
    const own =
      this.placementIn?.(kind)?.predictive(component, group) ??
      this.sample.kind(kind).group(component, group);
    return own.given(this.known);
  }

  /** Adds a feature's marginal to a mixture in which this branch has `share`. */
  addTerms(featureId: number, share: number, terms: Terms): void {
    const [kind, component] = [this.sample.kindOf[featureId], this.sample.componentOf[featureId]];
    const placement = this.placementIn?.(kind);
    const add = (group: number, weight: number): void =>
      this.law(kind, component, group).addTerms(featureId, weight, terms);
    const posterior = this.posterior(kind);
    const others: WeightedGroups = {
      groups: [],
      weights: [],
      facts: this.known,
      heldOut: placement?.cells,
    };
    const predictive = this.sample.kind(kind).source.predictive(component);
    for (let at = 0; at < posterior.groups.length; at++) {
      const [group, weight] = [posterior.groups[at], share * posterior.weights[at]];
      if (weight < NEGLIGIBLE_WEIGHT) continue;
      if (!predictive.addTermsOfGroups || group === placement?.group) add(group, weight);
      else {
        others.groups.push(group);
        others.weights.push(weight);
      }
    }
    if (predictive.addTermsOfGroups?.(featureId, others, terms) === false)
      others.groups.forEach((group, at) => add(group, others.weights[at]));
  }

  /** A component, where neither what is known nor a stored row changes its groups' laws. */
  untouched(kind: number, component: number): Predictive | undefined {
    const { source } = this.sample.kind(kind);
    const { values, events } = this.known;
    const isKnown = (id: number): boolean => events.has(id) || !Number.isNaN(values[id]);
    if (this.placementIn || source.featureIds[component].some(isKnown)) return undefined;
    return source.predictive(component);
  }

  /**
   * Adds to `totals` the log probability of each row given what is known. The batch holds both:
   * `added` are the features in which it says more.
   */
  addLogProbabilities(batch: ScoringBatch, added: readonly number[], totals: Float64Array): void {
    const { sample, known } = this;
    if (this.placementIn?.(0)?.isCertain) return this.addInOwnGroups(batch, added, totals);
    const all = known.featureIds.length > 0 ? [...new Set([...added, ...known.featureIds])] : added;
    const touched = known.featureIds.length > 0 && new Set(added.map((id) => sample.kindOf[id]));
    for (const { kind, components } of sample.partsOf(all)) {
      if (touched && !touched.has(kind)) continue;
      const placement = this.placementIn?.(kind);
      const before = touched ? this.weighing(kind).logTotal : 0;
      const predictive = sample.kind(kind);
      predictive.weigh(batch, components, placement);
      predictive.addLogTotals(totals, batch.rowCount, before);
    }
  }

  /** The same for a scaled batch, which holds the rows alone: what is known only weighs the groups. */
  addScaledLogProbabilities(
    batch: ScoringBatch,
    added: readonly number[],
    totals: Float64Array,
  ): void {
    for (const { kind, components } of this.sample.partsOf(added)) {
      const predictive = this.sample.kind(kind);
      const scores = predictive.matrix("scores");
      predictive.setLines(scores, batch.rowCount, this.groupWeights(kind).map(Math.log));
      predictive.addScores(scores, batch, components);
      predictive.exponentiate(scores, batch.rowCount);
      predictive.addLogTotals(totals, batch.rowCount);
    }
  }

  /** The posterior by group, padded as a line of a matrix is. */
  groupWeights(kind: number): Float64Array {
    const { groups, weights } = this.posterior(kind);
    const line = new Float64Array(this.sample.kind(kind).stride);
    groups.forEach((group, i) => (line[group] = weights[i]));
    return line;
  }

  /** Where the groups are certain, the components that a row says no more about cancel. */
  private addInOwnGroups(
    batch: ScoringBatch,
    added: readonly number[],
    totals: Float64Array,
  ): void {
    for (const { kind, components } of this.sample.partsOf(added)) {
      const placement = this.placementIn?.(kind) as Placement;
      for (const component of components) {
        const group = placement.predictive(component);
        const before = group.logProbability(this.known);
        for (let row = 0; row < batch.rowCount; row++)
          totals[row] +=
            group.logProbability({ values: rowOf(batch, row), events: batch.events }) - before;
      }
    }
  }

  private weighing(kind: number, components?: number[]): Weighing {
    if (this.weighings[kind]) return this.weighings[kind];
    const { sample, known } = this;
    const predictive = sample.kind(kind);
    components ??=
      sample.partsOf(known.featureIds).find((part) => part.kind === kind)?.components ?? [];
    const scores = predictive.weigh(batchOf(known), components, this.placementIn?.(kind));
    const weights = predictive.memory.doubles.slice(scores, scores + predictive.groupCount);
    return (this.weighings[kind] = {
      weights,
      start: 0,
      total: predictive.total(0),
      logTotal: predictive.logTotal(0),
    });
  }
}

/** A branch, and the log of its share of a mixture. */
export interface BranchShare {
  branch: Branch;
  logWeight: number;
}
