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
  /** Whether the condition bears on its components. */
  isConditioned: boolean;
  /** By row of the batch: what turns the matrix into likelihoods relative to their mean. */
  scales?: Float64Array;
}

/**
 * One branch's share of p(a, b) / (p(a) p(b)) for each pair. In a kind, that ratio is a dot product
 * over the groups of two vectors that each depend on one set alone, so a pair costs no logarithms.
 */
class BranchPairs {
  private readonly parts: Part[][];
  private readonly size: number;
  /** By set: this branch's probability of it over the whole mixture's. */
  private readonly shares: Float64Array[];
  private rows: number[] = [];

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
    this.parts = sets.map(({ featureIds }) =>
      sample.partsOf(featureIds).map((part) => {
        const offset = size;
        size += BATCH_ROWS * sample.kind(part.kind).stride;
        const isConditioned = conditioned.some((other) => overlap(part, other));
        return {
          kind: part.kind,
          components: part.components,
          offset,
          isConditioned,
          scales: undefined,
        };
      }),
    );
    this.size = size;
    this.shares = sets.map(() => new Float64Array(BATCH_ROWS));
  }

  /** Adds at [pair × BATCH_ROWS + row]. */
  addRatios(rows: number[], pairs: readonly Pair[], ratios: Float64Array): void {
    const { sets, parts, shares } = this;
    this.rows = rows;
    sets.forEach(({ featureIds, scores }, set) => {
      this.score(featureIds, shares[set], (row) => this.logWeight / 2 - scores[rows[row]]);
      for (const part of parts[set]) part.scales = undefined;
    });
    const line = new Float64Array(BATCH_ROWS);
    pairs.forEach(([a, b], pair) => {
      for (let row = 0; row < rows.length; row++) line[row] = shares[a][row] * shares[b][row];
      if (!this.multiplyByKinds(a, b, line)) {
        const logProduct = (row: number): number =>
          sets[a].scores[rows[row]] + sets[b].scores[rows[row]];
        this.score(
          [...sets[a].featureIds, ...sets[b].featureIds],
          line,
          (row) => this.logWeight - logProduct(row),
        );
      }
      for (let row = 0; row < rows.length; row++) ratios[pair * BATCH_ROWS + row] += line[row];
    });
  }

  /** Sets each row's entry to its probability × exp(logFactor). */
  private score(
    featureIds: readonly number[],
    into: Float64Array,
    logFactor: (row: number) => number,
  ): void {
    const batch = this.batch.load(this.draws, this.rows, featureIds);
    for (let row = 0; row < batch.rowCount; row++)
      into[row] = batch.logPenalties[row] + logFactor(row);
    this.branch.addLogProbabilities(batch, batch.featureIds, into);
    for (let row = 0; row < batch.rowCount; row++) into[row] = Math.exp(into[row]);
  }

  /** False where the sets are not independent within a group, and have to be scored together. */
  private multiplyByKinds(a: number, b: number, line: Float64Array): boolean {
    for (const first of this.parts[a]) {
      for (const second of this.parts[b]) {
        if (first.kind !== second.kind) continue;
        if (first.isConditioned || second.isConditioned || overlap(first, second)) return false;
        const { memory, stride, outputs } = this.branch.sample.kind(first.kind);
        const matrices = memory.scratch("likelihoods", this.size);
        const firstScales = (first.scales ??= this.tabulate(a, first, matrices));
        const secondScales = (second.scales ??= this.tabulate(b, second, matrices));
        const rowCount = this.rows.length;
        memory.kernels.dotRows(
          matrices + first.offset,
          rowCount,
          stride,
          matrices + second.offset,
          outputs,
        );
        const { doubles } = memory;
        for (let row = 0; row < rowCount; row++)
          line[row] *= doubles[outputs + row] * firstScales[row] * secondScales[row];
      }
    }
    return true;
  }

  private tabulate(set: number, { kind, components, offset }: Part, matrices: Slot): Float64Array {
    const predictive = this.branch.sample.kind(kind);
    const { memory, stride, outputs } = predictive;
    const batch = this.batch.load(this.draws, this.rows, this.sets[set].featureIds);
    const { rowCount } = batch;
    const matrix = matrices + offset;
    const roots = predictive.matrix("scores");
    const { groups, weights } = this.branch.posterior(kind);
    memory.doubles.fill(0, roots, roots + stride);
    groups.forEach((group, i) => (memory.doubles[roots + group] = Math.sqrt(weights[i])));
    memory.kernels.repeatVector(roots, rowCount, stride, roots);
    this.branch.setLogPosterior(kind, matrix, rowCount, 0.5);
    predictive.addScores(matrix, batch, components);
    predictive.exponentiate(matrix, rowCount);
    memory.kernels.dotRows(matrix, rowCount, stride, roots, outputs);
    return memory.doubles.subarray(outputs, outputs + rowCount).map((mean) => 1 / mean);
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
