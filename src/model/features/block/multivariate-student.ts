import { cholesky, logDeterminant, solveLower, solveUpper } from "../../matrix.js";
import { clamp, signedUniform } from "../../predictive/laws/numerics.js";
import { FARTHEST, logStudentConstant, Student } from "../../predictive/laws/student.js";
import type { Random } from "../../random.js";

/** Working space that every law shares: making a typed array costs more than a small solve. */
const work = {
  observed: [] as number[],
  missing: [] as number[],
  matrix: new Float64Array(0),
  factor: new Float64Array(0),
  offsets: new Float64Array(0),
  vector: new Float64Array(0),
  /** The observed members' squared Mahalanobis distance, and the log determinant of their shape. */
  distance: 0.5,
  logDeterminant: 0.5,
};

function reserve(size: number): void {
  if (work.vector.length >= size) return;
  [work.matrix, work.factor] = [0, 0].map(() => new Float64Array(size * size));
  [work.offsets, work.vector] = [0, 0].map(() => new Float64Array(size));
}

/** Leaves in `work.factor` the Cholesky factor of the rows and columns `kept`. */
function factorize(matrix: ArrayLike<number>, size: number, kept: number[]): Float64Array {
  const count = kept.length;
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= i; j++) work.matrix[i * count + j] = matrix[kept[i] * size + kept[j]];
  }
  return cholesky(work.matrix, count, work.factor);
}

function inverseOf(factor: Float64Array, size: number, scale: number): number[] {
  const inverse: number[] = [];
  const column = work.vector;
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) column[i] = i === j ? scale : 0;
    solveUpper(factor, size, solveLower(factor, size, column));
    for (let i = 0; i < size; i++) inverse.push(column[i]);
  }
  return inverse;
}

function squaredLength(vector: Float64Array, count: number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += vector[i] * vector[i];
  return total;
}

/** Marsaglia's polar method, keeping both normals of each pair. */
function fillWithNormals(normals: Float64Array, count: number, random: Random): void {
  for (let i = 0; i < count;) {
    const u = signedUniform(random);
    const v = signedUniform(random);
    const radius = u * u + v * v;
    if (radius >= 1) continue;
    const factor = Math.sqrt((-2 * Math.log(radius)) / radius);
    normals[i++] = u * factor;
    if (i < count) normals[i++] = v * factor;
  }
}

/** Running totals of `logStudentConstant(degrees + k)`; two neighbours sum to a single log. */
function logConstantsOf(degrees: number, size: number): number[] {
  const totals = [0, logStudentConstant(degrees)];
  for (let k = 0; k < size - 1; k++)
    totals.push(totals[k] + Math.log((degrees + k) / (2 * Math.PI)));
  return totals;
}

/**
 * With density ∝ (1 + δᵀ shape⁻¹ δ)^(−(degrees + size) / 2), where δ = x − location. A point is NaN
 * for the members that are not observed.
 */
export class MultivariateStudent {
  readonly size: number;
  private knownFactor: Float64Array | undefined = undefined;
  private knownPrecision: number[] | undefined = undefined;
  private knownLogDeterminant = NaN;

  /** A conditional shares its parent's `logConstants`, from the position `firstConstant` on. */
  constructor(
    readonly location: number[],
    readonly shape: number[],
    readonly degrees: number,
    private readonly logConstants = logConstantsOf(degrees, location.length),
    private readonly firstConstant = 0,
  ) {
    this.size = location.length;
    reserve(this.size);
  }

  get factor(): Float64Array {
    return (this.knownFactor ??= cholesky(this.shape, this.size));
  }

  get precision(): number[] {
    return (this.knownPrecision ??= inverseOf(this.factor, this.size, 1));
  }

  get logDeterminant(): number {
    return (this.knownLogDeterminant ||= logDeterminant(this.factor, this.size));
  }

  /** The log density at the peak of any `count` members whose shape has determinant 1. */
  logConstant(count: number): number {
    return this.logConstants[this.firstConstant + count] - this.logConstants[this.firstConstant];
  }

  member(index: number): Student {
    const width = Math.sqrt(this.shape[index * this.size + index]);
    return new Student(this.location[index], width, this.degrees, this.logConstant(1));
  }

  /** The marginal of some members, in the order given. */
  select(members: number[]): MultivariateStudent {
    const location = members.map((member) => this.location[member]);
    const shape: number[] = [];
    for (const i of members) for (const j of members) shape.push(this.shape[i * this.size + j]);
    return new MultivariateStudent(
      location,
      shape,
      this.degrees,
      this.logConstants,
      this.firstConstant,
    );
  }

  /** Of the observed members. */
  logDensity(point: ArrayLike<number>): number {
    if (this.isMostlyObserved(point)) this.measureByPrecision(point);
    else this.measureByShape(point);
    const count = work.observed.length;
    const fall = (this.degrees + count) * Math.log1p(work.distance);
    return this.logConstant(count) - (work.logDeterminant + fall) / 2;
  }

  /** The distribution of the other members, in their order. */
  given(point: ArrayLike<number>): MultivariateStudent {
    const { size } = this;
    const { observed, missing, offsets } = work;
    const location: number[] = [];
    let shape: number[] = [];
    if (this.isMostlyObserved(point)) {
      this.measureByPrecision(point, location);
      shape = inverseOf(work.factor, missing.length, 1 + work.distance);
    } else {
      if (observed.length === 0) return this;
      this.measureByShape(point);
      const links = missing.map((other) => {
        observed.forEach((member, k) => (work.vector[k] = this.shape[other * size + member]));
        solveLower(work.factor, observed.length, work.vector);
        return observed.map((_, k) => work.vector[k]);
      });
      for (let i = 0; i < missing.length; i++) {
        let centre = this.location[missing[i]];
        for (let k = 0; k < observed.length; k++) centre += links[i][k] * offsets[k];
        location.push(centre);
        for (let j = 0; j < missing.length; j++) {
          let entry = this.shape[missing[i] * size + missing[j]];
          for (let k = 0; k < observed.length; k++) entry -= links[i][k] * links[j][k];
          shape.push(entry * (1 + work.distance));
        }
      }
    }
    const count = observed.length;
    return new MultivariateStudent(
      location,
      shape,
      this.degrees + count,
      this.logConstants,
      this.firstConstant + count,
    );
  }

  draw(random: Random, into: Float64Array): Float64Array {
    const { size, factor, location } = this;
    const spread = 1 / Math.sqrt(2 * random.gamma(this.degrees / 2));
    fillWithNormals(into, size, random);
    for (let i = size - 1; i >= 0; i--) {
      let total = 0;
      for (let k = 0; k <= i; k++) total += factor[i * size + k] * into[k];
      into[i] = clamp(location[i] + spread * total, -FARTHEST, FARTHEST);
    }
    return into;
  }

  /** Also lists the observed and the missing members in `work`. */
  private isMostlyObserved(point: ArrayLike<number>): boolean {
    const { observed, missing } = work;
    let [seen, unseen] = [0, 0];
    for (let i = 0; i < this.size; i++) {
      if (Number.isNaN(point[i])) missing[unseen++] = i;
      else observed[seen++] = i;
    }
    if (observed.length !== seen) observed.length = seen;
    if (missing.length !== unseen) missing.length = unseen;
    return unseen < seen;
  }

  /** Costs the cube of the number observed. Leaves their whitened offsets in `work`. */
  private measureByShape(point: ArrayLike<number>): void {
    const { observed, offsets } = work;
    const count = observed.length;
    const factor = factorize(this.shape, this.size, observed);
    for (let i = 0; i < count; i++) offsets[i] = point[observed[i]] - this.location[observed[i]];
    work.distance = squaredLength(solveLower(factor, count, offsets), count);
    work.logDeterminant = logDeterminant(factor, count);
  }

  /**
   * Costs the cube of the number missing. Appends their conditional location to `centres`. With the
   * same method in the kernel, it saves a quarter of `loom surprisal` on a table of 60 reals.
   */
  private measureByPrecision(point: ArrayLike<number>, centres?: number[]): void {
    const { size, location } = this;
    const { missing, offsets, vector } = work;
    const count = missing.length;
    const precision = count > 0 ? this.precision : this.shape;
    for (let i = 0; i < size; i++) offsets[i] = point[i] - location[i] || 0;
    for (let i = 0; i < count; i++) {
      let pull = 0;
      for (let j = 0, line = missing[i] * size; j < size; j++)
        pull -= precision[line + j] * offsets[j];
      vector[i] = pull;
    }
    const factor = factorize(precision, size, missing);
    solveUpper(factor, count, solveLower(factor, count, vector));
    // With the gaps at their conditional location, the whole point is as far as its observed part.
    for (let i = 0; i < count; i++) {
      offsets[missing[i]] = vector[i];
      centres?.push(location[missing[i]] + vector[i]);
    }
    work.distance = squaredLength(solveLower(this.factor, size, offsets), size);
    if (!centres) work.logDeterminant = this.logDeterminant + logDeterminant(factor, count);
  }
}
