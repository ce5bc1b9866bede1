import type { QueryMemory, Slot } from "../../kernels/query.js";
import type { Feature } from "../feature.js";
import type {
  Facts,
  GroupPredictive,
  Predictive,
  Scorer,
  StoredCells,
} from "../features/predictive.js";
import { modelOf } from "../features/registry.js";
import { featureIdsOf, type Kind } from "../sample.js";
import { BATCH_ROWS, rowOf, type ScoringBatch } from "./batch.js";

/** What a kind's groups are made from. Components and groups go by position. */
export interface KindSource {
  /** By component. */
  featureIds: number[][];
  /** By group: the probability that a new row is in it. */
  weights: Float64Array;
  predictive(component: number): Predictive;
  group(component: number, index: number): GroupPredictive;
}

/** How a training row is treated in its own group: left in it, or held out of it. */
export interface Placement {
  readonly group: number;
  /** The row is taken to be in that group, whatever its cells. */
  readonly isCertain: boolean;
  /** Corrects the log weights of the groups, which begin at `start`. */
  reweigh(logWeights: Float64Array, start: number): void;
  /** In its own group, unless another is named. */
  predictive(component: number, group?: number): GroupPredictive;
  /** The row, if it is held out. */
  readonly cells?: StoredCells;
}

/** The kind's groups and then an empty one, under the Pitman-Yor weights. */
export function sourceOf(kind: Kind, features: readonly Feature[]): KindSource {
  const {
    clustering: { alpha, discount },
    groupSizes,
    components,
  } = kind;
  const groupCount = groupSizes.length;
  const total = groupSizes.reduce((sum, size) => sum + size, alpha);
  const weights = new Float64Array(groupCount + 1);
  groupSizes.forEach((size, group) => (weights[group] = (size - discount) / total));
  weights[groupCount] = groupCount === 0 ? 1 : (alpha + discount * groupCount) / total;
  const predictives: Predictive[] = [];
  const predictive = (component: number): Predictive =>
    (predictives[component] ??= modelOf(components[component]).predictive(
      components[component],
      features,
      groupCount,
    ));
  const group = (component: number, index: number): GroupPredictive =>
    predictive(component).group(index);
  return { featureIds: components.map(featureIdsOf), weights, predictive, group };
}

/** A mixture of groups. It scores rows into matrices that have a line of `stride` for each row. */
export class KindPredictive {
  readonly groupCount: number;
  readonly stride: number;
  /** Where `exponentiate` leaves its two numbers for each row. */
  readonly outputs: Slot;
  private readonly logWeights: Slot;
  private readonly groups: (GroupPredictive | undefined)[][] = [];
  private readonly scorers: Scorer[] = [];

  constructor(
    readonly source: KindSource,
    readonly memory: QueryMemory,
  ) {
    this.groupCount = source.weights.length;
    this.stride = this.groupCount + (this.groupCount % 2);
    this.outputs = memory.scratch("outputs", 2 * BATCH_ROWS);
    this.logWeights = memory.allocate(this.stride);
    for (let group = 0; group < this.stride; group++) {
      memory.doubles[this.logWeights + group] = Math.log(source.weights[group] ?? 0);
    }
  }

  group(component: number, index: number): GroupPredictive {
    const groups = (this.groups[component] ??= new Array<undefined>(this.groupCount));
    return (groups[index] ??= this.source.group(component, index));
  }

  scorer(component: number): Scorer {
    return (this.scorers[component] ??= this.scorerOf(component));
  }

  /** A shared matrix, which holds its contents until the next use of that name. */
  matrix(name: string): Slot {
    return this.memory.scratch(name, BATCH_ROWS * this.stride);
  }

  setLines(scores: Slot, rowCount: number, line: Float64Array): void {
    this.memory.doubles.set(line, scores);
    this.memory.kernels.repeatVector(scores, rowCount, this.stride, scores);
  }

  /** Sets each row's line to the log weights of the groups. */
  setWeights(
    scores: Slot,
    rowCount: number,
    placements?: readonly (Placement | undefined)[],
  ): void {
    const { memory, stride } = this;
    memory.kernels.repeatVector(scores, rowCount, stride, this.logWeights);
    placements?.forEach((placement, row) =>
      placement?.reweigh(memory.doubles, scores + row * stride),
    );
  }

  /** Adds the log probability that each group gives to each row's part in some components. */
  addScores(
    scores: Slot,
    batch: ScoringBatch,
    components: readonly number[],
    placements?: readonly (Placement | undefined)[],
  ): void {
    const { memory, stride } = this;
    const own = placements?.map((placement, row) => {
      if (!placement) return NaN;
      const facts = { values: rowOf(batch, row), events: batch.events };
      let score = memory.doubles[scores + row * stride + placement.group];
      for (const component of components)
        score += placement.predictive(component).logProbability(facts);
      return score;
    });
    const heldOut = placements?.map((placement) => placement?.cells);
    for (const component of components) {
      const hasEvent =
        batch.events.size > 0 &&
        this.source.featureIds[component].some((id) => batch.events.has(id));
      if (hasEvent) this.addEventScores(scores, batch, component, placements);
      else this.scorer(component)(batch, scores, heldOut);
    }
    own?.forEach((score, row) => {
      const placement = placements?.[row];
      if (placement) memory.doubles[scores + row * stride + placement.group] = score;
    });
  }

  /** Turns log scores into unnormalised weights; `logTotal` and `total` then give their sums. */
  exponentiate(scores: Slot, rowCount: number): void {
    this.memory.kernels.exponentiate(scores, rowCount, this.stride, this.outputs);
  }

  logTotal(row: number): number {
    return this.memory.doubles[this.outputs + 2 * row];
  }

  addLogTotals(totals: Float64Array, rowCount: number, less = 0): void {
    const {
      memory: { doubles },
      outputs,
    } = this;
    for (let row = 0; row < rowCount; row++) totals[row] += doubles[outputs + 2 * row] - less;
  }

  total(row: number): number {
    return this.memory.doubles[this.outputs + 2 * row + 1];
  }

  /** The three steps above: gives a matrix of the groups' unnormalised posterior weights. */
  weigh(batch: ScoringBatch, components: readonly number[], placement?: Placement): Slot {
    const placements = placement && new Array<Placement>(batch.rowCount).fill(placement);
    const scores = this.matrix("scores");
    this.setWeights(scores, batch.rowCount, placements);
    this.addScores(scores, batch, components, placements);
    this.exponentiate(scores, batch.rowCount);
    return scores;
  }

  /** The padding repeats the last group, with a weight of 0. */
  private scorerOf(component: number): Scorer {
    const groups: GroupPredictive[] = [];
    for (let i = 0; i < this.stride; i++)
      groups.push(this.group(component, Math.min(i, this.groupCount - 1)));
    return this.source.predictive(component).scorer(groups, this.memory);
  }

  /** Rows that agree with the row before on the component's values share its scores. */
  private addEventScores(
    scores: Slot,
    batch: ScoringBatch,
    component: number,
    placements: readonly (Placement | undefined)[] = [],
  ): void {
    const featureIds = this.source.featureIds[component];
    const vector = new Float64Array(this.groupCount);
    let last: Facts | undefined;
    for (let row = 0; row < batch.rowCount; row++) {
      const facts = { values: rowOf(batch, row), events: batch.events };
      const placement = placements[row];
      const isSame = featureIds.every((id) => Object.is(facts.values[id], last?.values[id]));
      if (!isSame || placement !== placements[row - 1]) {
        for (let group = 0; group < vector.length; group++) {
          const own = placement?.predictive(component, group) ?? this.group(component, group);
          vector[group] = own.logProbability(facts);
        }
      }
      last = facts;
      const line = scores + row * this.stride;
      for (let group = 0; group < vector.length; group++)
        this.memory.doubles[line + group] += vector[group];
    }
  }
}
