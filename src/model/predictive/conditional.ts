import { LoomError } from "../../common/errors.js";
import { sum } from "../../common/numbers.js";
import type { FeatureTable } from "../feature-table.js";
import { type Feature, isCount, isDiscrete, levelCountOf } from "../feature.js";
import type { Random } from "../random.js";
import { logSumExp } from "../special.js";
import { BATCH_ROWS, batchesOf, batchOf, TableBatch } from "./batch.js";
import { Branch, type BranchShare, NEGLIGIBLE_WEIGHT } from "./branch.js";
import { drawsOf } from "./drawer.js";
import { LevelPairs } from "./entropy/level-pairs.js";
import { DrawnPairs } from "./entropy/pairs.js";
import type { Condition } from "./evidence.js";
import type { Placement } from "./kind.js";
import {
  addedFeatureIds,
  alternativesOf,
  codeCountOf,
  type Known,
  nothingKnown,
  withEvidence,
} from "./known.js";
import { CountMixture } from "./mixtures/counts.js";
import { LevelMixture } from "./mixtures/levels.js";
import { RealMixture } from "./mixtures/reals.js";
import { Terms } from "./mixtures/terms.js";
import { SamplePredictive } from "./sample-predictive.js";
import type { Conditional, Distribution, Draws, Pairwise, ScoreOptions } from "./types.js";

/** Bounds on the sets along one side of a tile of pairs, and on all the groups of those sets. */
const [TILE_SETS, TILE_GROUPS] = [256, 2 ** 18];

/** A branch, the position of its sample, and the log probability that it gives the condition. */
export interface WeighedBranch {
  branch: Branch;
  sample: number;
  logEvidence: number;
}

/** A branch for each sample. `placers` go by sample, and say how a stored row stands to each kind. */
export function branchesOf(
  predictives: readonly SamplePredictive[],
  known: Known,
  placers?: ((kind: number) => Placement | undefined)[],
): WeighedBranch[] {
  if (known.logPenalty === -Infinity) return [];
  return predictives.map((predictive, sample) => {
    const branch = new Branch(predictive, known, placers?.[sample]);
    return { branch, sample, logEvidence: known.logPenalty + branch.logEvidence() };
  });
}

/** A conditional as a mixture of branches: one for each sample and possible alternative. */
export class BranchMixture implements Conditional {
  readonly logEvidence: number;
  readonly sampleWeights: Float64Array;
  private readonly possible: WeighedBranch[];
  private readonly logTotal: number;
  private batches?: Map<Known, TableBatch>;

  constructor(
    readonly features: readonly Feature[],
    sampleCount: number,
    branches: WeighedBranch[],
  ) {
    this.possible = branches.filter(({ logEvidence }) => logEvidence > -Infinity);
    this.logTotal = logSumExp(this.possible.map(({ logEvidence }) => logEvidence));
    this.logEvidence = this.logTotal - Math.log(sampleCount);
    this.sampleWeights = new Float64Array(sampleCount);
    for (const { sample, logEvidence } of this.possible) {
      this.sampleWeights[sample] += Math.exp(logEvidence - this.logTotal);
    }
  }

  /** With the log of each one's share. */
  private branches(): BranchShare[] {
    this.checkPossible();
    return this.possible.map(({ branch, logEvidence }) => ({
      branch,
      logWeight: logEvidence - this.logTotal,
    }));
  }

  /** Branches that know the same share one batch. */
  private batchWith(known: Known): TableBatch {
    const batches = (this.batches ??= new Map<Known, TableBatch>());
    const batch = batches.get(known) ?? new TableBatch(this.features, known);
    batches.set(known, batch);
    return batch;
  }

  inSample(sample: number): BranchMixture {
    const own = this.possible.filter((branch) => branch.sample === sample);
    return new BranchMixture(
      this.features,
      1,
      own.map(({ branch, logEvidence }) => ({ branch, sample: 0, logEvidence })),
    );
  }

  given(more: Condition): BranchMixture {
    const total = new Float64Array(1);
    const branches: WeighedBranch[] = [];
    for (const evidence of alternativesOf(more)) {
      let known: Known | undefined;
      let both!: Known;
      let added: number[] = [];
      for (const { branch, sample, logEvidence } of this.possible) {
        if (branch.known !== known) {
          known = branch.known;
          both = withEvidence(this.features, known, evidence);
          added = addedFeatureIds(known, both);
        }
        if (both.logPenalty === -Infinity) continue;
        total[0] = logEvidence + both.logPenalty - known.logPenalty;
        branch.addLogProbabilities(batchOf(both), added, total);
        branches.push({ branch: branch.knowing(both), sample, logEvidence: total[0] });
      }
    }
    return new BranchMixture(this.features, this.sampleWeights.length, branches);
  }

  logProbability(outcome: Condition): number {
    this.checkPossible();
    return this.given(outcome).logTotal - this.logTotal;
  }

  logProbabilities(
    table: FeatureTable,
    { featureIds, scaled = false }: ScoreOptions = {},
  ): Float64Array {
    const branches = this.branches();
    const scored = featureIds ? [...new Set(featureIds)] : [...this.features.keys()];
    const alone = scaled
      ? new TableBatch(this.features, nothingKnown(this.features), true)
      : undefined;
    const { memory } = branches[0].branch.sample;
    const stride = branches.length + (branches.length % 2);
    const terms = memory.scratch("branch scores", (stride + 2) * BATCH_ROWS);
    const sums = terms + stride * BATCH_ROWS;
    const totals = new Float64Array(BATCH_ROWS);
    const result = new Float64Array(table.rowCount);
    for (const rows of batchesOf(table.rowCount)) {
      let loaded: TableBatch | undefined;
      memory.doubles.fill(-Infinity, terms, terms + stride * rows.length);
      branches.forEach(({ branch, logWeight }, i) => {
        const batch = alone ?? this.batchWith(branch.known);
        if (batch !== loaded) loaded = batch.load(table, rows, scored);
        totals.set(batch.logPenalties);
        if (scaled) branch.addScaledLogProbabilities(batch, batch.featureIds, totals);
        else branch.addLogProbabilities(batch, batch.featureIds, totals);
        const { doubles } = memory;
        for (let row = 0; row < rows.length; row++)
          doubles[terms + row * stride + i] = logWeight + totals[row];
      });
      memory.kernels.exponentiate(terms, rows.length, stride, sums);
      for (let row = 0; row < rows.length; row++)
        result[rows[row]] = memory.doubles[sums + 2 * row];
    }
    return result;
  }

  draws(featureIds: readonly number[], random: Random, count: number): Iterable<Draws> {
    const branches = this.branches();
    const weights = branches.map(({ logWeight }) => Math.exp(logWeight));
    const all = branches.map(({ branch }) => branch);
    return drawsOf(this.features, all, weights, [...new Set(featureIds)], random, count);
  }

  distribution(featureId: number): Distribution {
    const feature = this.features[featureId];

    const terms = new Terms(codeCountOf(feature));
    const branches = this.branches();
    for (const { branch, logWeight } of branches) {
      const share = Math.exp(logWeight);
      if (share < NEGLIGIBLE_WEIGHT) continue;
      const fixed = branch.known.values[featureId];
      if (Number.isNaN(fixed)) branch.addTerms(featureId, share, terms);
      else if (isDiscrete(feature)) terms.addLevels([fixed], [1], share);
      else
        throw new LoomError(
          `"${feature.name}" is given a value, so there is nothing to predict of it.`,
        );
    }
    if (isDiscrete(feature))
      return new LevelMixture(terms.levelProbabilities(), levelCountOf(feature));

    // Far out, the groups that were left out as negligible can matter, so this is scored in full.
    const logDensity = (value: number): number => {
      const values = new Float64Array(this.features.length).fill(NaN);
      values[featureId] = value;
      return this.logProbability({ values });
    };
    if (isCount(feature)) return new CountMixture(terms.counts, logDensity);
    const { memory } = branches[0].branch.sample;
    return new RealMixture(terms.reals, memory, logDensity, feature, this.sampleWeights.length);
  }

  pairwise(): Pairwise {
    const branches = this.branches().filter(
      ({ logWeight }) => Math.exp(logWeight) >= NEGLIGIBLE_WEIGHT,
    );
    const levels = new LevelPairs(this.features, branches);
    const groupCounts = branches.map(({ branch }) =>
      branch.sample.sample.kinds.reduce((most, kind) => Math.max(most, kind.groupSizes.length), 0),
    );
    return {
      tileSize: Math.min(Math.ceil(TILE_GROUPS / (sum(groupCounts) + 1)), TILE_SETS),
      ofLevels: (a, b) => levels.information(a, b),
      ofDraws: (draws, sets, pairs) =>
        new DrawnPairs(this.batchWith.bind(this), branches, draws, sets, pairs),
    };
  }

  groupProbabilities(sample: number, kind: number): Float64Array {
    const branches = this.inSample(sample).branches();
    const probabilities = new Float64Array(branches[0].branch.sample.kind(kind).groupCount);
    for (const { branch, logWeight } of branches) {
      const { groups, weights } = branch.posterior(kind);
      groups.forEach((group, i) => (probabilities[group] += Math.exp(logWeight) * weights[i]));
    }
    return probabilities;
  }

  private checkPossible(): void {
    if (this.possible.length > 0) return;
    throw new LoomError("The conditions cannot all hold: the model gives them a probability of 0.");
  }
}
