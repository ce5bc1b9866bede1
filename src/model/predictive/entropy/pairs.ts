import type { Slot } from "../../../kernels/query.js";
import type { FeatureTable } from "../../feature-table.js";
import { BATCH_ROWS, batchesOf, type TableBatch } from "../batch.js";
import { type Branch, NEGLIGIBLE_WEIGHT } from "../branch.js";
import type { BranchMixture } from "../conditional.js";
import type { KindPart } from "../sample-predictive.js";
import { Averages } from "./averages.js";

/** A set of features, and the log probability of its values in each draw. */
export interface ScoredSet {
  featureIds: readonly number[];
  scores: Float64Array;
}

/** Two positions in a list of disjoint sets. */
export type Pair = readonly [number, number];

/** A set's part in one kind. */
interface Part extends KindPart {
  /** Where its matrix of √(group's weight) × likelihood lies, after the first part's. */
  offset: number;
  /** By row of the batch: what turns the matrix into likelihoods relative to their mean. */
  scales: Float64Array;
}

/**
 * One branch's share of p(a, b) / (p(a) p(b)) for each pair. In a kind, that ratio is a dot product
 * over the groups of two vectors that each depend on one set alone, so a pair costs no logarithms.
 */
class BranchPairs {
  /** By set; undefined where the condition bears on its components, so that it has no matrices. */
  private readonly parts: (Part[] | undefined)[];
  /** By kind: the square roots of the groups' weights, and their logs. */
  private readonly roots: [Float64Array, Float64Array][] = [];
  private readonly size: number;
  /** By set: this branch's probability of it over the whole mixture's. */
  private readonly shares: Float64Array[];

  constructor(
    private readonly branch: Branch,
    private readonly logWeight: number,
    private readonly batch: TableBatch,
    private readonly draws: FeatureTable,
    private readonly sets: readonly ScoredSet[],
  ) {
    const { sample, known } = branch;
    const conditioned = sample.partsOf(known.featureIds);
    let size = 0;
    this.parts = sets.map(({ featureIds }) => {
      const parts = sample.partsOf(featureIds);
      if (parts.some((part) => conditioned.some((other) => overlap(part, other)))) return undefined;
      return parts.map(({ kind, components }) => {
        const offset = size;
        size += BATCH_ROWS * sample.kind(kind).stride;
        return { kind, components, offset, scales: new Float64Array(BATCH_ROWS) };
      });
    });
    this.size = size;
    this.shares = sets.map(() => new Float64Array(BATCH_ROWS));
  }

  /** Adds at [pair × BATCH_ROWS + row]. */
  addRatios(rows: number[], pairs: readonly Pair[], ratios: Float64Array): void {
    const { sets, parts, shares } = this;

    const matrices = this.branch.sample.kind(0).memory.scratch("likelihoods", this.size);
    sets.forEach(({ featureIds, scores }, set) => {
      const own = parts[set];
      if (!own) return;
      const batch = this.batch.load(this.draws, rows, featureIds);
      const share = shares[set];
      rows.forEach(
        (draw, row) => (share[row] = batch.logPenalties[row] + this.logWeight / 2 - scores[draw]),
      );
      for (const part of own) this.tabulate(part, matrices + part.offset, share);
      for (let row = 0; row < rows.length; row++) share[row] = Math.exp(share[row]);
    });
    const line = new Float64Array(BATCH_ROWS);
    pairs.forEach(([a, b], pair) => {
      for (let row = 0; row < rows.length; row++) line[row] = shares[a][row] * shares[b][row];
      if (!this.multiplyByKinds(parts[a], parts[b], matrices, line))
        this.scoreTogether(sets[a], sets[b], rows, line);
      for (let row = 0; row < rows.length; row++) ratios[pair * BATCH_ROWS + row] += line[row];
    });
  }

  private scoreTogether(a: ScoredSet, b: ScoredSet, rows: number[], line: Float64Array): void {
    const batch = this.batch.load(this.draws, rows, [...a.featureIds, ...b.featureIds]);
    rows.forEach((draw, row) => {
      line[row] = batch.logPenalties[row] + this.logWeight - a.scores[draw] - b.scores[draw];
    });
    this.branch.addLogProbabilities(batch, batch.featureIds, line);
    for (let row = 0; row < rows.length; row++) line[row] = Math.exp(line[row]);
  }

  /** False where the sets are not independent within a group, and have to be scored together. */
  private multiplyByKinds(
    a: Part[] | undefined,
    b: Part[] | undefined,
    matrices: Slot,
    line: Float64Array,
  ): boolean {
    if (!a || !b) return false;
    const { rowCount } = this.batch;
    for (const first of a) {
      for (const second of b) {
        if (first.kind !== second.kind) continue;
        if (overlap(first, second)) return false;
        const { memory, stride, outputs } = this.branch.sample.kind(first.kind);
        const { doubles, kernels } = memory;
        kernels.dotRows(
          matrices + first.offset,
          rowCount,
          stride,
          matrices + second.offset,
          outputs,
        );
        for (let row = 0; row < rowCount; row++)
          line[row] *= doubles[outputs + row] * first.scales[row] * second.scales[row];
      }
    }
    return true;
  }

  /** Fills the part's matrix from the batch, and adds the rows' log probabilities to `totals`. */
  private tabulate({ kind, components, scales }: Part, matrix: Slot, totals: Float64Array): void {
    const predictive = this.branch.sample.kind(kind);
    const { memory, stride, outputs } = predictive;
    const { rowCount } = this.batch;
    const [roots, logRoots] = (this.roots[kind] ??= this.rootsOf(kind));
    predictive.setLines(matrix, rowCount, logRoots);
    predictive.addScores(matrix, this.batch, components);
    predictive.exponentiate(matrix, rowCount);
    for (let row = 0; row < rowCount; row++) {
      totals[row] += predictive.logTotal(row);
      scales[row] = predictive.total(row);
    }
    const lines = predictive.matrix("scores");
    predictive.setLines(lines, rowCount, roots);
    memory.kernels.dotRows(matrix, rowCount, stride, lines, outputs);
    for (let row = 0; row < rowCount; row++) {
      const mean = memory.doubles[outputs + row];
      totals[row] += Math.log(mean / scales[row]);
      scales[row] = 1 / mean;
    }
  }

  private rootsOf(kind: number): [Float64Array, Float64Array] {
    const roots = this.branch.groupWeights(kind).map(Math.sqrt);
    return [roots, roots.map(Math.log)];
  }
}

function overlap(first: KindPart, second: KindPart): boolean {
  return (
    first.kind === second.kind &&
    first.components.some((component) => second.components.includes(component))
  );
}

/** The averages over the draws of log p(a, b) / (p(a) p(b)) at 2 × pair, and then of −log p(a, b). */
export function pairAverages(
  conditional: BranchMixture,
  draws: FeatureTable,
  sets: readonly ScoredSet[],
  pairs: readonly Pair[],
): Averages {
  const branches = conditional
    .branches()
    .filter(({ logWeight }) => Math.exp(logWeight) >= NEGLIGIBLE_WEIGHT)
    .map(
      ({ branch, logWeight }) =>
        new BranchPairs(branch, logWeight, conditional.batchWith(branch.known), draws, sets),
    );
  const averages = new Averages(2 * pairs.length);
  const ratios = new Float64Array(pairs.length * BATCH_ROWS);
  for (const rows of batchesOf(draws.rowCount)) {
    ratios.fill(0);
    for (const branch of branches) branch.addRatios(rows, pairs, ratios);
    pairs.forEach(([a, b], pair) => {
      rows.forEach((draw, row) => {
        const information = Math.log(Math.max(ratios[pair * BATCH_ROWS + row], 1e-300));
        averages.add(2 * pair, information);
        averages.add(2 * pair + 1, -information - sets[a].scores[draw] - sets[b].scores[draw]);
      });
    });
  }
  return averages;
}
