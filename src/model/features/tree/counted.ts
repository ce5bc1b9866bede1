import { type Choice, concentrationsOf, occupiedOf, scaleContexts } from "./choice.js";
import { type ChoicePrior, spanOf, type TreeNode } from "./component.js";
import { choicesOf } from "./node.js";

/** A row that a group's probabilities are to differ by. Its pair is parent's state × span + state. */
export interface PairChange {
  pair: number;
  /** Put into the group's counts, or taken out of them; 0 for a row of another group. */
  rows: number;
  /** Whether the row is taken out of the shares that all groups have in common. */
  isHeldOut: boolean;
}

/** The expected number of tables that `guests` occupy in a Chinese restaurant: Σ α / (α + i). */
const expectedTables = (alpha: number, guests: number): number =>
  1 + alpha * Math.log1p((guests - 1) / (alpha + 0.5));

/** Enough for the share of a level that is new since the prior last moved. */
const SHARE_ROUNDS = 8;

/**
 * The posterior predictive of one choice. A drawn share of a cell that no row has is nearly always far
 * below its mean, which would make a new combination all but impossible in each of a few samples. So
 * the shares are replaced by their means: the fixed point of share ∝ gamma × centre + expected tables.
 */
class CountedChoice {
  private readonly options: number;
  private readonly groupCount: number;
  private readonly concentrations: Float64Array;
  private readonly alphas: Float64Array;
  /** By cell: the part of its alpha that one of its rows accounts for. */
  private readonly ownAlphas: Float64Array;
  private readonly counts: Uint32Array;
  private readonly totals: Uint32Array;

  constructor(choice: Choice, prior: ChoicePrior) {
    const { options, cellCount, centre, counts } = choice;
    const { starts, counts: occupied, totals } = occupiedOf(choice);
    const concentrations = (this.concentrations = concentrationsOf(choice, prior).slice());
    this.groupCount = counts.length / cellCount;
    this.options = options;
    this.counts = counts;
    this.totals = totals.slice();
    const alphas = (this.alphas = prior.alphas.slice());
    const ownShares = new Float64Array(cellCount);
    for (let round = 0; round < SHARE_ROUNDS; round++) {
      for (let cell = 0; cell < cellCount; cell++) {
        let [tables, rows] = [0, 0];
        for (let at = starts[cell]; at < starts[cell + 1]; at++) {
          tables += occupied[at] > 1 ? expectedTables(alphas[cell], occupied[at]) : 1;
          rows += occupied[at];
        }
        alphas[cell] = prior.gamma * centre[cell % centre.length] + tables;
        if (rows > 0) ownShares[cell] = tables / rows / alphas[cell];
      }
      scaleContexts(alphas, options, 1);
      for (let cell = 0; cell < cellCount; cell++)
        alphas[cell] *= concentrations[Math.floor(cell / options)];
    }
    this.ownAlphas = ownShares.map((share, cell) => share * alphas[cell]);
  }

  probability(group: number, context: number, cell: number, own = -1, change?: PairChange): number {
    const { groupCount } = this;
    const isEmpty = group >= groupCount;
    let count = isEmpty ? 0 : this.counts[cell * groupCount + group];
    let total = isEmpty ? 0 : this.totals[context * groupCount + group];
    let alpha = this.alphas[cell];
    if (change && Math.floor(own / this.options) === context) {
      if (cell === own) count += change.rows;
      total += change.rows;
      if (change.isHeldOut) alpha = this.alphaWithout(context, cell, own);
    }
    return (alpha + count) / (this.concentrations[context] + total);
  }

  /** Multiplies each group's entry by its probability. The shares lack a row of cell `own`, unless that is −1. */
  multiply(byGroup: Float64Array, context: number, cell: number, own: number): void {
    const { groupCount, counts, totals } = this;
    const concentration = this.concentrations[context];
    const isOwnContext = Math.floor(own / this.options) === context;
    const alpha = isOwnContext ? this.alphaWithout(context, cell, own) : this.alphas[cell];
    const [cells, contexts] = [cell * groupCount, context * groupCount];
    let group = 0;
    for (; group < groupCount; group++)
      byGroup[group] *=
        (alpha + counts[cells + group]) / (concentration + totals[contexts + group]);
    for (; group < byGroup.length; group++) byGroup[group] *= alpha / concentration;
  }

  private alphaWithout(context: number, cell: number, own: number): number {
    const lost = this.ownAlphas[own];
    return (
      (this.alphas[cell] - (cell === own ? lost : 0)) / (1 - lost / this.concentrations[context])
    );
  }
}

/** p(a node's state | its parent's, a group). */
export class CountedNode {
  readonly span: number;
  private readonly shift: number;
  private readonly choices: CountedChoice[];

  constructor(
    private readonly node: TreeNode,
    private readonly groupCount: number,
  ) {
    this.span = spanOf(node);
    this.shift = Math.log2(node.runLength);
    this.choices = choicesOf(node).map((each, step) => new CountedChoice(each, node.priors[step]));
  }

  countOf(group: number, pair: number): number {
    return group < this.groupCount ? this.node.counts[pair * this.groupCount + group] : 0;
  }

  probability(group: number, parentState: number, state: number, change?: PairChange): number {
    const { choices, shift } = this;
    const pair = parentState * this.span + state;
    const own = change?.pair ?? -1;
    const first = choices[0].probability(group, parentState, pair >> shift, own >> shift, change);
    return shift === 0
      ? first
      : first * choices[1].probability(group, pair >> shift, pair, own, change);
  }

  /** The same in all groups at once, as a factor. `heldPair` is that of a row held out of another group, or −1. */
  multiply(byGroup: Float64Array, parentState: number, state: number, heldPair: number): void {
    const { choices, shift } = this;
    const pair = parentState * this.span + state;
    choices[0].multiply(byGroup, parentState, pair >> shift, heldPair >> shift);
    if (shift > 0) choices[1].multiply(byGroup, pair >> shift, pair, heldPair);
  }
}
