import type { Slot } from "../../../kernels/query.js";
import type { PairScorer } from "../../features/predictive.js";
import type { TableBatch } from "../batch.js";
import type { Branch } from "../branch.js";
import type { KindPart } from "../sample-predictive.js";

/** Hands out slots and columns from a region that is placed once its size is known. */
export class Layout {
  slots = 0;
  columns = 0;
  start: Slot = 0;
  /** The length of a column. */
  step = 0;

  addSlots(count: number): number {
    return (this.slots += count) - count;
  }

  addColumns(count: number): number {
    return (this.columns += count) - count;
  }

  column(index: number): Slot {
    return this.start + this.slots + index * this.step;
  }
}

/** The groups' weights in one kind, and where they, their logs and their inverse roots lie. */
interface Weights {
  values: Float64Array;
  offset: number;
}

/** A set's part in one kind. */
interface Part extends KindPart {
  groupCount: number;
  weights: Weights;
  /** The first of a column for each group: its probability given the set / √(its weight). */
  columns: number;
  /** For a set that is one member of a block: the two columns that `scorer` places it in. */
  member?: { featureId: number; scorer: PairScorer; columns: number };
}

function overlap(first: KindPart, second: KindPart): boolean {
  return (
    first.kind === second.kind &&
    first.components.some((component) => second.components.includes(component))
  );
}

/**
 * Sets of features in one branch. Over the groups g of a kind,
 *   p(a, b) / (p(a) p(b)) = Σ (p(g | a) / √p(g)) × (p(g | b) / √p(g)),
 * a dot product of two vectors that each depend on one set alone, so a pair costs no logarithms.
 */
export class BranchSets {
  /** By set; undefined where the condition bears on its components. */
  private readonly parts: (Part[] | undefined)[] = [];
  private readonly conditioned: KindPart[];
  private readonly weights = new Map<number, Weights>();

  constructor(
    readonly branch: Branch,
    readonly logWeight: number,
    private readonly layout: Layout,
  ) {
    this.conditioned = branch.sample.partsOf(branch.known.featureIds);
  }

  /** Takes the next columns of the layout. */
  addSet(featureIds: readonly number[]): void {
    const {
      branch: { sample },
      layout,
    } = this;
    const parts = sample.partsOf(featureIds);
    const isConditioned = parts.some((part) =>
      this.conditioned.some((other) => overlap(part, other)),
    );
    const partOf = ({ kind, components }: KindPart): Part => {
      const predictive = sample.kind(kind);
      const scorer = featureIds.length === 1 ? predictive.scorer(components[0]).pairs : undefined;
      return {
        kind,
        components,
        groupCount: predictive.groupCount,
        weights: this.weightsOf(kind),
        columns: layout.addColumns(predictive.stride),
        member: scorer && { featureId: featureIds[0], scorer, columns: layout.addColumns(2) },
      };
    };
    this.parts.push(isConditioned ? undefined : parts.map(partOf));
  }

  /** Once the layout has its place. */
  placeWeights(doubles: Float64Array): void {
    for (const { values, offset } of this.weights.values()) {
      values.forEach((weight, group) => {
        const at = this.layout.start + offset + group;
        doubles[at] = weight;
        doubles[at + values.length] = Math.log(weight);
        doubles[at + 2 * values.length] = weight > 0 ? 1 / Math.sqrt(weight) : 0;
      });
    }
  }

  /** Fills the set's columns from a batch of its values, and adds their log probabilities to `totals`. */
  tabulate(set: number, batch: TableBatch, totals: Float64Array): void {
    const { branch, layout } = this;
    const { rowCount } = batch;
    const parts = this.parts[set];
    if (!parts) return branch.addLogProbabilities(batch, batch.featureIds, totals);
    for (const { kind, components, weights, columns, member } of parts) {
      const predictive = branch.sample.kind(kind);
      const { memory, stride, outputs } = predictive;
      const logWeights = layout.start + weights.offset + stride;
      const scores = predictive.matrix("scores");
      memory.kernels.repeatVector(scores, rowCount, stride, logWeights);
      predictive.addScores(scores, batch, components);
      member?.scorer.keep(rowCount, layout.column(member.columns), layout.step);
      predictive.exponentiate(scores, rowCount);
      predictive.addLogTotals(totals, rowCount);
      memory.kernels.spreadShares(
        scores,
        rowCount,
        stride,
        outputs,
        logWeights + stride,
        layout.column(columns),
        layout.step,
      );
    }
  }

  /** Subtracts log p(set) from a block member's log Jacobians, so that its pairs come out as ratios. */
  normalize(set: number, doubles: Float64Array, scores: Slot, rowCount: number): void {
    const member = this.parts[set]?.[0]?.member;
    if (!member) return;
    const offsets = this.layout.column(member.columns + 1);
    for (let row = 0; row < rowCount; row++) doubles[offsets + row] -= doubles[scores + row];
  }

  /**
   * Adds this branch's part of p(a, b) / (p(a) p(b)) to the column `ratios`, and overwrites the next.
   * The shares are columns of p(branch | set) / √p(branch). False where the sets have to be scored together.
   */
  addRatios(
    a: number,
    b: number,
    shareA: Slot,
    shareB: Slot,
    ratios: Slot,
    rowCount: number,
  ): boolean {
    const { layout } = this;
    const { kernels } = this.branch.sample.memory;
    const firsts = this.parts[a];
    const seconds = this.parts[b];
    if (!firsts || !seconds) return false;
    let factors = shareA;
    for (const first of firsts) {
      for (const second of seconds) {
        if (first.kind !== second.kind) continue;
        if (overlap(first, second)) return this.addMemberRatios(first, second, ratios, rowCount);
        const ofA = layout.column(first.columns);
        const ofB = layout.column(second.columns);
        kernels.multiplyByOverlaps(
          factors,
          ofA,
          ofB,
          first.groupCount,
          layout.step,
          ratios + layout.step,
        );
        factors = ratios + layout.step;
      }
    }
    kernels.addProducts(ratios, factors, shareB, rowCount);
    return true;
  }

  private addMemberRatios(first: Part, second: Part, ratios: Slot, rowCount: number): boolean {
    if (!first.member || !second.member) return false;
    const { layout } = this;
    first.member.scorer.add(ratios, rowCount, {
      featureIds: [first.member.featureId, second.member.featureId],
      kept: [layout.column(first.member.columns), layout.column(second.member.columns)],
      step: layout.step,
      weights: layout.start + first.weights.offset,
      logShare: this.logWeight,
    });
    return true;
  }

  private weightsOf(kind: number): Weights {
    let weights = this.weights.get(kind);
    if (weights) return weights;
    const values = this.branch.groupWeights(kind);
    weights = { values, offset: this.layout.addSlots(3 * values.length) };
    this.weights.set(kind, weights);
    return weights;
  }
}
