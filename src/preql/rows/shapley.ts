/**
 * Shapley values by weighted least squares (Kernel SHAP). They are the φ that minimise
 *   Σ_S w(S) (v(S) − v(∅) − Σ_{i∈S} φᵢ)²   subject to   Σ φᵢ = v(all) − v(∅),
 * where the subsets of s of the k players share the weight 1 / (s (k − s)).
 */
import { sum, upTo } from "../../common/numbers.js";
import { cholesky, solveLower, solveUpper } from "../../model/matrix.js";
import type { Random } from "../../model/random.js";

function* subsetsOfSize(size: number, from: number, end: number): Generator<number[]> {
  if (size === 0) return yield [];
  for (let first = from; first <= end - size; first++)
    for (const rest of subsetsOfSize(size - 1, first + 1, end)) yield [first, ...rest];
}

/** The subsets that are evaluated for some number of players. With all of them, the values are exact. */
export class ShapleyDesign {
  /** Neither the empty set nor the whole. */
  readonly subsets: number[][] = [];
  private readonly weights: number[] = [];
  private readonly factor: Float64Array;

  /**
   * The smallest and largest subsets weigh most, so sizes are taken whole from both ends while the
   * `budget` lasts; single players always are. The rest are drawn, each with its complement.
   */
  constructor(
    private readonly players: number,
    budget: number,
    random: Random,
  ) {
    const all = upTo(players);
    const weightOf = (size: number): number => 1 / (size * (players - size));
    const add = (subset: number[], weight: number, withComplement: boolean): void => {
      const sides = [subset, all.filter((player) => !subset.includes(player))];
      for (const side of sides.slice(0, withComplement ? 2 : 1)) {
        this.subsets.push(side);
        this.weights.push(weight);
      }
    };
    let size = 1;
    for (let ways = players; 2 * size <= players; ways *= (players - size) / ++size) {
      const isPaired = 2 * size < players;
      const left = budget - this.subsets.length;
      // A size that took most of what is left would leave too few draws for the sizes within.
      const needed = Math.round(ways) * (isPaired ? 2 : 1);
      if (size > 1 && 2 ** players - 2 > budget && 2 * needed > left) break;
      for (const subset of subsetsOfSize(size, 0, players))
        add(subset, weightOf(size) / ways, isPaired);
    }
    const middle = all.map((each) => (each >= size && each <= players - size ? weightOf(each) : 0));
    const pairs = Math.max(Math.ceil((budget - this.subsets.length) / 2), players);
    for (let pair = 0; pair < pairs && 2 * size <= players; pair++) {
      const subset = random.shuffle([...all]).slice(0, random.choose(middle));
      add(subset, sum(middle) / (2 * pairs), true);
    }

    const gram = new Float64Array(players * players);
    this.subsets.forEach((subset, at) => {
      for (const i of subset) for (const j of subset) gram[i * players + j] += this.weights[at];
    });
    this.factor = cholesky(gram, players);
  }

  /** `gains` are v(S) − v(∅) by subset, and `total` is that of all the players. */
  valuesOf(gains: readonly number[], total: number): number[] {
    const { players, subsets } = this;
    if (players < 2) return upTo(players).map(() => total);
    // What depends on a subset's size alone favours no player, but adds noise where subsets are
    // drawn. Cells that repeat each other make much of it, so it is taken out.
    const first = this.fitted(gains, total);
    const [residuals, counts] = [new Float64Array(players), new Float64Array(players)];
    subsets.forEach((subset, at) => {
      residuals[subset.length] += gains[at] - sum(subset.map((player) => first[player]));
      counts[subset.length]++;
    });
    const centred = subsets.map(({ length }, at) => gains[at] - residuals[length] / counts[length]);
    return this.fitted(centred, total);
  }

  private fitted(gains: readonly number[], total: number): number[] {
    const { players, factor } = this;
    const solved = (vector: Float64Array): Float64Array =>
      solveUpper(factor, players, solveLower(factor, players, vector));
    const moments = new Float64Array(players);
    this.subsets.forEach((subset, at) => {
      for (const player of subset) moments[player] += this.weights[at] * gains[at];
    });
    const [free, direction] = [solved(moments), solved(new Float64Array(players).fill(1))];
    const multiplier = (total - sum(free)) / sum(direction);
    return Array.from(free, (value, player) => value + multiplier * direction[player]);
  }
}
