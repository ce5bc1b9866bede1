import { dot } from "../../common/numbers.js";
import { cholesky, solveLower, solveUpper } from "../../model/matrix.js";
import type { FoldedRows } from "./lesson.js";
import { type Slots, SLOTS_PER_INPUT, writeTerms } from "./terms.js";

/** The ridge penalties tried, in rows. */
const PENALTIES = [0.3, 10, 300];
/** Steps of conjugate gradients for classes. One solves least squares. */
const CLASS_STEPS = 6;

/** A model's start: its linear part, and the scores that this gives each row, output by output. */
export interface LinearStart {
  intercepts: Float64Array;
  slopes: Float32Array;
  scores: Float64Array[];
}

/** The sparse matrix X of the rows' terms. Its last column is 1, for the intercept. */
class Design implements Slots {
  readonly terms: Int32Array;
  readonly amounts: Float32Array;
  readonly size: number;
  private readonly width: number;

  constructor(private readonly rows: FoldedRows) {
    const { inputs } = rows.lesson;
    const width = (this.width = SLOTS_PER_INPUT * inputs.length + 1);
    this.terms = new Int32Array(rows.count * width);
    this.amounts = new Float32Array(rows.count * width).fill(1);
    let first = 0;
    inputs.forEach(({ binning, values, bins }, input) => {
      let next = first;
      for (let row = 0; row < rows.count; row++) {
        const [source, slot] = [rows.sources[row], row * width + SLOTS_PER_INPUT * input];
        next = writeTerms(binning, values[source], bins[source], first, this, slot);
      }
      first = next;
    });
    for (let row = 1; row <= rows.count; row++) this.terms[row * width - 1] = first;
    this.size = first + 1;
  }

  /** The lower triangle of XᵀWX over a run of rows. */
  gram(from: number, to: number): Float64Array {
    const { terms, amounts, size, width } = this;
    const gram = new Float64Array(size * size);
    for (let row = from; row < to; row++) {
      for (let first = row * width, i = first; i < first + width; i++) {
        const amount = this.rows.weights[row] * amounts[i];
        if (amount === 0) continue;
        const line = terms[i] * size;
        for (let j = first; j <= i; j++) gram[line + terms[j]] += amount * amounts[j];
      }
    }
    return gram;
  }

  /** X β, with 0 outside a run of rows. */
  times(coefficients: Float64Array, from = 0, to = this.rows.count): Float64Array {
    const { terms, amounts, width } = this;
    const result = new Float64Array(this.rows.count);
    for (let row = from, slot = from * width; row < to; row++) {
      let total = 0;
      for (const end = slot + width; slot < end; slot++)
        total += amounts[slot] * coefficients[terms[slot]];
      result[row] = total;
    }
    return result;
  }

  /** Xᵀ r. */
  transposedTimes(residuals: Float64Array): Float64Array {
    const { terms, amounts, width } = this;
    const result = new Float64Array(this.size);
    for (let row = 0; row < residuals.length; row++) {
      const residual = residuals[row];
      if (residual === 0) continue;
      for (let slot = row * width, end = slot + width; slot < end; slot++)
        result[terms[slot]] += amounts[slot] * residual;
    }
    return result;
  }
}

/** By output and row: the expected response under the scores. */
function expectations(scores: Float64Array[], classCount: number): Float64Array[] {
  if (classCount === 0) return scores;
  const odds = scores.map((own) => own.map((score) => Math.exp(Math.min(score, 40))));
  for (let row = 0; row < odds[0].length; row++) {
    let total = classCount === 2 ? 1 : 1e-300;
    for (let k = 0; k < odds.length; k++) total += odds[k][row];
    for (let k = 0; k < odds.length; k++) odds[k][row] /= total;
  }
  return odds;
}

/** One model's penalised regression: least squares, or logistic, or multinomial. */
class Regression {
  private readonly weights: Float64Array;
  private readonly constants: Float64Array;
  private readonly scores: Float64Array[];
  /** By output: XᵀW (y − ŷ) at the start. */
  private readonly pulls: Float64Array[];
  private readonly starting: Float64Array[];

  constructor(
    private readonly rows: FoldedRows,
    private readonly design: Design,
    private readonly observed: Float64Array[],
    private readonly model: number,
    private readonly gram: Float64Array,
  ) {
    this.weights = rows.weightsOf(model);
    this.constants = rows.constantScores(model);
    this.scores = Array.from(this.constants, (score) => new Float64Array(rows.count).fill(score));
    this.starting = expectations(this.scores, rows.lesson.classCount);
    this.pulls = this.pullsAt(this.starting);
  }

  /** The squared error of ridge regression on the rows that are held out. */
  heldOutError(penalty: number): number {
    const { rows, observed, starting } = this;
    const [[from, to], solve] = [rows.heldOut[this.model], this.solver(penalty)];
    let total = 0;
    this.pulls.forEach((pull, k) => {
      const fitted = this.design.times(solve(pull), from, to);
      for (let row = from; row < to; row++)
        total += rows.weights[row] * (observed[k][row] - starting[k][row] - fitted[row]) ** 2;
    });
    return total;
  }

  /** Conjugate gradients (Polak and Ribière), preconditioned by the curvature at the start. */
  fit(penalty: number): LinearStart {
    const { design, scores } = this;
    const { classCount } = this.rows.lesson;
    const solve = this.solver(penalty);
    const variances = this.starting.map(([p]) => (classCount === 0 ? 1 : p * (1 - p)));
    const zeros = (): Float64Array[] => scores.map(() => new Float64Array(design.size));
    const inner = (a: Float64Array[], b: Float64Array[]): number =>
      a.reduce((total, own, k) => total + dot(own, b[k]), 0);
    const coefficients = zeros();
    let [directions, former, formerFall] = [zeros(), zeros(), Infinity];
    for (let step = 0; step < (classCount === 0 ? 1 : CLASS_STEPS); step++) {
      const expected = step === 0 ? this.starting : expectations(scores, classCount);
      const slopes = (step === 0 ? this.pulls : this.pullsAt(expected)).map((pull, k) =>
        pull.map((each, term) => each - penalty * variances[k] * coefficients[k][term]),
      );
      const newton = slopes.map((slope, k) => solve(slope).map((each) => each / variances[k]));
      const fall = inner(newton, slopes);
      if (!(fall > 1e-9)) break;
      const memory = Math.max(0, (fall - inner(newton, former)) / formerFall);
      directions = newton.map((own, k) => own.map((each, at) => each + memory * directions[k][at]));
      [former, formerFall] = [slopes, fall];
      const moves = directions.map((direction) => design.times(direction));
      const ridge = directions.reduce((sum, own, k) => sum + variances[k] * dot(own, own), 0);
      const length =
        inner(directions, slopes) / (this.curvature(moves, expected) + penalty * ridge);
      scores.forEach((own, k) => {
        for (let row = 0; row < own.length; row++) own[row] += length * moves[k][row];
        directions[k].forEach((each, term) => (coefficients[k][term] += length * each));
      });
    }
    const [last, outputs] = [design.size - 1, scores.length];
    return {
      intercepts: this.constants.map((constant, k) => constant + coefficients[k][last]),
      slopes: new Float32Array(last * outputs).map(
        (_, at) => coefficients[at % outputs][Math.floor(at / outputs)],
      ),
      scores,
    };
  }

  /** The loss's second derivative along a move of the scores. */
  private curvature(moves: Float64Array[], expected: Float64Array[]): number {
    const isNumber = this.rows.lesson.classCount === 0;
    let total = 0;
    for (let row = 0; row < this.weights.length; row++) {
      let [first, second] = [0, 0];
      for (let k = 0; k < moves.length; k++) {
        first += expected[k][row] * moves[k][row];
        second += expected[k][row] * moves[k][row] ** 2;
      }
      total += this.weights[row] * (isNumber ? moves[0][row] ** 2 : second - first * first);
    }
    return total;
  }

  private pullsAt(expected: Float64Array[]): Float64Array[] {
    return this.observed.map((own, k) =>
      this.design.transposedTimes(own.map((y, row) => this.weights[row] * (y - expected[k][row]))),
    );
  }

  /** Multiplies by (XᵀWX + penalty)⁻¹. */
  private solver(penalty: number): (vector: Float64Array) => Float64Array {
    const { size } = this.design;
    const matrix = this.gram.slice();
    for (let term = 0; term < size; term++) matrix[term * (size + 1)] += penalty;
    const factor = cholesky(matrix, size);
    return (vector) => solveUpper(factor, size, solveLower(factor, size, vector.slice()));
  }
}

/** A linear part for each model, with the penalty that predicts the held-out rows best. */
export function fitLinear(rows: FoldedRows): LinearStart[] {
  const design = new Design(rows);
  const { classCount, folds } = rows.lesson;
  const observed = Array.from({ length: rows.outputs }, (_, k) =>
    classCount > 2 ? rows.responses.map((y) => Number(y === k)) : rows.responses,
  );
  const unseen = rows.heldOut.map(([from, to]) => design.gram(from, to));
  const whole = folds
    ? unseen.reduce((total, gram) => total.map((entry, at) => entry + gram[at]))
    : design.gram(0, rows.count);
  const regressions = unseen.map((own, model) => {
    const gram = whole.map((entry, at) => entry - own[at]);
    return new Regression(rows, design, observed, model, gram);
  });
  const errors = PENALTIES.map((penalty) =>
    regressions.reduce((total, each) => total + each.heldOutError(penalty), 0),
  );
  const penalty = PENALTIES[errors.indexOf(Math.min(...errors))];
  return regressions.map((each) => each.fit(penalty));
}
