import { type Choice, concentrationsOf, scaleContexts } from "./choice.js";
import { type ChoicePrior, spanOf, type TreeNode } from "./component.js";
import { choicesOf, regroupCells } from "./node.js";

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

/**
 * The posterior predictive of one choice. A drawn share of a cell that no row has is nearly always far
 * below its mean, which would make a new combination all but impossible in each of a few samples. So
 * the shares are replaced by their mean given the expected table counts.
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
    const groupCount = (this.groupCount = counts.length / cellCount);
    const contextOf = (cell: number): number => Math.floor(cell / options);
    this.options = options;
    this.counts = counts;
    this.totals = regroupCells(counts, cellCount, cellCount / options, contextOf).slice();
    this.concentrations = concentrationsOf(choice, prior).slice();
    const ownShares = new Float64Array(cellCount);
    const weights = prior.alphas.map((alpha, cell) => {
      let [tables, rows] = [0, 0];
      for (let at = cell * groupCount; at < (cell + 1) * groupCount; at++) {
        if (counts[at] > 0) tables += expectedTables(alpha, counts[at]);
        rows += counts[at];
      }
      const weight = prior.gamma * centre[cell % centre.length] + tables;
      if (rows > 0) ownShares[cell] = tables / rows / weight;
      return weight;
    });
    this.alphas = scaleContexts(weights, options, 1).map(
      (share, cell) => share * this.concentrations[contextOf(cell)],
    );
    this.ownAlphas = ownShares.map((share, cell) => share * this.alphas[cell]);
  }

  probability(group: number, context: number, cell: number, own = -1, change?: PairChange): number {
    const { groupCount } = this;
    const concentration = this.concentrations[context];
    const isEmpty = group >= groupCount;
    let alpha = this.alphas[cell];
    let count = isEmpty ? 0 : this.counts[cell * groupCount + group];
    let total = isEmpty ? 0 : this.totals[context * groupCount + group];
    if (change && Math.floor(own / this.options) === context) {
      if (cell === own) count += change.rows;
      total += change.rows;
      const lost = change.isHeldOut ? this.ownAlphas[own] : 0;
      alpha = (alpha - (cell === own ? lost : 0)) / (1 - lost / concentration);
    }
    return (alpha + count) / (concentration + total);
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
}
