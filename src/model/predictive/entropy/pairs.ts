import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { FeatureTable } from "../../feature-table.js";
import { BATCH_ROWS, batchesOf, type TableBatch } from "../batch.js";
import type { BranchShare } from "../branch.js";
import type { Known } from "../known.js";
import type { Estimate, PairAverages, SetPair } from "../types.js";
import { averageOf } from "./average.js";
import { BranchSets, Layout } from "./branch-sets.js";

/** Batches are shortened to keep their columns within this many slots, and so near the processor. */
const BATCH_SLOTS = 2 ** 17;
const ROW_MULTIPLE = 8;
/** Not a power of two, as columns that far apart evict each other from the cache. */
const MOST_ROWS = BATCH_ROWS - ROW_MULTIPLE;

/**
 * Averages over draws, for many pairs of sets of features at once. Scoring each pair afresh makes
 * `relate` on 80 columns take seven times as long.
 */
export class DrawnPairs implements PairAverages {
  /** By set: the log probability of its values in each draw. */
  readonly scores: Float64Array[];
  private readonly branches: BranchSets[];
  private readonly memory: QueryMemory;
  private readonly layout = new Layout();
  private readonly stride: number;
  /** By set: the first of its columns, which hold its scores, its branches' shares, and its parts. */
  private readonly firstColumns: number[] = [];
  private readonly inverseRoots: Slot;
  private readonly sums: Float64Array;
  private readonly totals = new Float64Array(BATCH_ROWS);

  constructor(
    private readonly batchWith: (known: Known) => TableBatch,
    branches: readonly BranchShare[],
    private readonly draws: FeatureTable,
    private readonly sets: readonly (readonly number[])[],
    pairs: readonly SetPair[],
  ) {
    const { layout } = this;
    this.scores = sets.map(() => new Float64Array(draws.rowCount));
    this.branches = branches.map(
      ({ branch, logWeight }) => new BranchSets(branch, logWeight, layout),
    );
    const memory = (this.memory = this.branches[0].branch.sample.memory);
    this.stride = this.branches.length + (this.branches.length % 2);
    for (const featureIds of sets) {
      this.firstColumns.push(layout.addColumns(1 + this.stride));
      for (const branch of this.branches) branch.addSet(featureIds);
    }
    // Two more to work in.
    this.firstColumns.push(layout.addColumns(2));
    const own = layout.addSlots(this.stride + 4 * pairs.length);
    const fitting = ROW_MULTIPLE * Math.ceil(BATCH_SLOTS / layout.columns / ROW_MULTIPLE);
    layout.step = Math.min(Math.max(fitting, 2 * ROW_MULTIPLE), MOST_ROWS);
    layout.start = memory.scratch("pairs", layout.column(layout.columns));

    this.inverseRoots = layout.start + own;
    const sums = this.inverseRoots + this.stride;
    memory.doubles.fill(0, this.inverseRoots, sums + 4 * pairs.length);
    this.branches.forEach((branch, i) => {
      branch.placeWeights(memory.doubles);
      memory.doubles[this.inverseRoots + i] = Math.exp(-branch.logWeight / 2);
    });
    for (const rows of batchesOf(draws.rowCount, layout.step)) {
      for (const set of sets.keys()) this.tabulate(set, rows);
      for (let i = 0; i < pairs.length; i++)
        this.tally(pairs[i][0], pairs[i][1], rows, sums + 4 * i);
    }
    this.sums = memory.doubles.slice(sums, sums + 4 * pairs.length);
  }

  /** The mean of log p(a, b) / (p(a) p(b)). */
  information(pair: number): Estimate {
    return averageOf(this.sums[4 * pair], this.sums[4 * pair + 2], this.draws.rowCount);
  }

  /** The mean of −log p(a, b). */
  jointEntropy(pair: number): Estimate {
    return averageOf(this.sums[4 * pair + 1], this.sums[4 * pair + 3], this.draws.rowCount);
  }

  private columnsOf(set: number): Slot {
    return this.layout.column(this.firstColumns[set]);
  }

  private tabulate(set: number, rows: number[]): void {
    const { branches, memory, stride, totals, layout } = this;
    const terms = memory.scratch("branch scores", (stride + 2) * BATCH_ROWS);
    const outputs = terms + stride * BATCH_ROWS;
    if (stride > branches.length) memory.doubles.fill(-Infinity, terms, outputs);
    let loaded: TableBatch | undefined;
    for (let i = 0; i < branches.length; i++) {
      const { branch, logWeight } = branches[i];
      const batch = this.batchWith(branch.known);
      if (batch !== loaded) loaded = batch.load(this.draws, rows, this.sets[set]);
      totals.set(batch.logPenalties);
      branches[i].tabulate(set, batch, totals);
      const { doubles } = memory;
      for (let row = 0; row < rows.length; row++)
        doubles[terms + row * stride + i] = logWeight + totals[row];
    }
    const { doubles, kernels } = memory;
    const scores = this.columnsOf(set);
    kernels.exponentiate(terms, rows.length, stride, outputs);
    kernels.spreadShares(
      terms,
      rows.length,
      stride,
      outputs,
      this.inverseRoots,
      scores + layout.step,
      layout.step,
    );
    for (let row = 0; row < rows.length; row++) doubles[scores + row] = doubles[outputs + 2 * row];
    this.scores[set].set(doubles.subarray(scores, scores + rows.length), rows[0]);
    for (const branch of branches) branch.normalize(set, doubles, scores, rows.length);
  }

  private tally(a: number, b: number, rows: number[], sums: Slot): void {
    const { branches, memory } = this;
    const { step } = this.layout;
    const ratios = this.columnsOf(this.sets.length);
    const ofA = this.columnsOf(a);
    const ofB = this.columnsOf(b);
    memory.doubles.fill(0, ratios, ratios + step);
    for (let i = 0, shares = step; i < branches.length; i++, shares += step) {
      if (!branches[i].addRatios(a, b, ofA + shares, ofB + shares, ratios, rows.length))
        this.scoreTogether(branches[i], a, b, rows, ratios);
    }
    memory.kernels.tallyRatios(ratios, rows.length, ofA, ofB, sums);
  }

  private scoreTogether(
    { branch, logWeight }: BranchSets,
    a: number,
    b: number,
    rows: number[],
    ratios: Slot,
  ): void {
    const { sets, scores, totals } = this;
    const batch = this.batchWith(branch.known).load(this.draws, rows, [...sets[a], ...sets[b]]);
    totals.set(batch.logPenalties);
    branch.addLogProbabilities(batch, batch.featureIds, totals);
    rows.forEach((draw, row) => {
      this.memory.doubles[ratios + row] += Math.exp(
        logWeight + totals[row] - scores[a][draw] - scores[b][draw],
      );
    });
  }
}
