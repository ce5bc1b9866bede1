/** How far a row's numbers lie from the bulk of the rows, and from their nearest neighbours. */
import { dot, mean, sum, upTo } from "../../../common/numbers.js";
import { cholesky, invertFactored, submatrix } from "../../../model/matrix.js";
import { quantilesOf } from "../../../rules/find/sample.js";

/** The share of the rows, those nearest to the centre, from which the centre and the shape are taken. */
const BULK = 0.75;
const STEPS = 6;
/** Added to each variance, so that rounding in columns that are tied together does not count as distance. */
const LEAST_RIDGE = 0.01;
/** Neighbours are the nearest tenth of so many rows. A group that is smaller cannot vouch for itself. */
const LANDMARKS = 500;
const NEIGHBOURS = 0.1;
/** The degrees of freedom, ν, of the tails that turn a distance into nats. */
const DEGREES = 4;
/** In standard deviations. It keeps squares finite. */
const FARTHEST = 1e12;

/** A row of standardised numbers whose gaps hold their conditional means. */
interface Completed {
  /** From the centre. */
  offsets: Float64Array;
  gaps: number[];
  /** The conditional covariance of the gaps. */
  doubt: Float64Array;
  /** Lᵀ offsets, where L Lᵀ is the precision: there, Mahalanobis distance is Euclidean. */
  whitened: Float64Array;
  /** Squared, for each number that is observed. */
  distance: number;
}

/** The median, and the standard deviation with the outermost hundredths moved in where that leaves any. */
function standardOf(numbers: Float64Array): { centre: number; spread: number } {
  const [low, centre, high] = quantilesOf(numbers, 0.01, 0.5, 0.99);
  const present = Array.from(numbers.filter(Number.isFinite), (x) =>
    low < high ? Math.min(Math.max(x, low), high) : x,
  );
  const average = mean(present);
  return {
    centre: centre || 0,
    spread: Math.sqrt(mean(present.map((x) => (x - average) ** 2))) || 1,
  };
}

/**
 * The centre and covariance are those of the bulk, by the concentration steps of the minimum
 * covariance determinant (Rousseeuw and Van Driessen, 1999), with a step of EM for gaps in each.
 */
export class Cloud {
  private readonly size: number;
  private readonly standards: { centre: number; spread: number }[];
  private centre: Float64Array;
  private precision: Float64Array;
  private factor: Float64Array;
  private readonly landmarks: Float64Array[];
  /** The median of `logDistance`. */
  private readonly usual: number;

  /** The rows come in random order, with NaN for a gap. Each has a number. */
  constructor(rows: readonly Float64Array[]) {
    const size = (this.size = rows[0].length);
    this.standards = upTo(size).map((at) => standardOf(Float64Array.from(rows, (row) => row[at])));
    this.centre = new Float64Array(size);
    this.factor = this.precision = new Float64Array(size * size).map((_, at) =>
      Number(at % (size + 1) === 0),
    );
    for (let step = 0; step < STEPS; step++) {
      const completed = rows
        .map((row) => this.complete(row))
        .sort((a, b) => a.distance - b.distance);
      this.fit(completed.slice(0, Math.ceil(BULK * rows.length)), LEAST_RIDGE + size / rows.length);
    }
    const some = rows.slice(0, LANDMARKS).map((row) => this.complete(row));
    this.landmarks = some.map(({ whitened }) => whitened);
    [this.usual] = quantilesOf(
      Float64Array.from(some, (row) => this.logDistance(row)),
      0.5,
    );
  }

  /**
   * By column, its part of (d + ν) log(r / the usual r), for a row of d numbers at distance r. That is
   * in nats, as Student's density falls with r^−(d + ν). Parts follow the terms of r² = Σ xⱼ (precision x)ⱼ.
   */
  surprisals(row: Float64Array): Float64Array {
    const { size, precision } = this;
    const completed = this.complete(row);
    const { offsets, gaps } = completed;
    if (gaps.length === size) return new Float64Array(size);
    const total = (size - gaps.length + DEGREES) * (this.logDistance(completed) - this.usual);
    const terms = offsets.map((x, at) => Math.max(x * dot(offsets, precision, at * size), 1e-12));
    const scale = total / sum(terms);
    return terms.map((term) => term * scale);
  }

  /** The log of the geometric mean of the distance to the centre and that to the farthest neighbour. */
  private logDistance({ whitened, distance }: Completed): number {
    const { size, landmarks } = this;
    const squares = new Float64Array(landmarks.length);
    landmarks.forEach((landmark, at) => {
      let square = 0;
      for (let axis = 0; axis < size; axis++) square += (whitened[axis] - landmark[axis]) ** 2;
      squares[at] = square / size;
    });
    const local = squares.sort()[Math.ceil(NEIGHBOURS * (landmarks.length - 1))];
    // Rows at the very centre, or among their copies, are all as ordinary as can be.
    return Math.log((distance + 0.1) * (local + 0.1)) / 4;
  }

  private complete(row: Float64Array): Completed {
    const { size, standards, centre, precision, factor } = this;
    const gaps: number[] = [];
    const offsets = row.map((x, at) => {
      const offset = (x - standards[at].centre) / standards[at].spread - centre[at];
      if (Number.isNaN(offset)) gaps.push(at);
      return Math.min(Math.max(offset || 0, -FARTHEST), FARTHEST);
    });
    // With P the precision, the gaps g have the covariance P_gg⁻¹ and the mean −P_gg⁻¹ P_go x_o.
    const doubt = inverse(submatrix(precision, size, gaps), gaps.length);
    const pulls = Float64Array.from(gaps, (gap) => dot(offsets, precision, gap * size));
    gaps.forEach((gap, at) => (offsets[gap] = -dot(pulls, doubt, at * gaps.length)));
    const whitened = new Float64Array(size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) whitened[j] += factor[i * size + j] * offsets[i];
    return {
      offsets,
      gaps,
      doubt,
      whitened,
      distance: dot(whitened, whitened) / (size - gaps.length),
    };
  }

  private fit(bulk: readonly Completed[], ridge: number): void {
    const { size } = this;
    const shift = new Float64Array(size).map((_, at) =>
      mean(bulk.map(({ offsets }) => offsets[at])),
    );
    const covariance = new Float64Array(size * size);
    for (const { offsets, gaps, doubt } of bulk) {
      for (let i = 0; i < size; i++)
        for (let j = 0; j <= i; j++)
          covariance[i * size + j] += (offsets[i] - shift[i]) * (offsets[j] - shift[j]);
      gaps.forEach((i, a) =>
        gaps.forEach((j, b) => (covariance[i * size + j] += doubt[a * gaps.length + b])),
      );
    }
    const ridged = covariance.map(
      (total, at) => total / bulk.length + (at % (size + 1) === 0 ? ridge : 0),
    );
    this.centre = this.centre.map((x, at) => x + shift[at]);
    this.precision = inverse(ridged, size);
    this.factor = cholesky(this.precision, size);
  }
}

function inverse(matrix: Float64Array, size: number): Float64Array {
  return invertFactored(cholesky(matrix, size), size, new Float64Array(size * size));
}
