import { cholesky, logDeterminant, solveLower, solveUpper, submatrix } from "../../matrix.js";
import type { Random } from "../../random.js";
import { clamp, signedUniform } from "./numerics.js";
import { FARTHEST, logStudentConstant, Student } from "./student.js";

/** What the observed members of a point say. */
export interface Observation {
  logDensity: number;
  /** The distribution of the other members, in their order. */
  rest(): MultivariateStudent;
}

interface Split {
  /** The squared Mahalanobis distance of the observed members, and their shape's log determinant. */
  distance: number;
  logDeterminant: number;
  /** The other members' location, and their Schur complement in a matrix of its own. */
  others(): [location: Float64Array, shape: Float64Array];
}

function inverseOf(factor: Float64Array, size: number): Float64Array {
  const inverse = new Float64Array(size * size);
  const column = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    column.fill(0)[j] = 1;
    solveUpper(factor, size, solveLower(factor, size, column));
    for (let i = j; i < size; i++) inverse[i * size + j] = inverse[j * size + i] = column[i];
  }
  return inverse;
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

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** With density ∝ (1 + δᵀ shape⁻¹ δ)^(−(degrees + size) / 2), where δ = x − location. */
export class MultivariateStudent {
  readonly size: number;
  private knownFactor?: Float64Array;
  private knownPrecision?: Float64Array;
  private readonly logConstants = [0];

  constructor(
    readonly location: Float64Array,
    readonly shape: Float64Array,
    readonly degrees: number,
  ) {
    this.size = location.length;
  }

  get factor(): Float64Array {
    return (this.knownFactor ??= cholesky(this.shape, this.size));
  }

  get precision(): Float64Array {
    return (this.knownPrecision ??= inverseOf(this.factor, this.size));
  }

  /** The log density at the peak of any `count` members whose shape has determinant 1. */
  logConstant(count: number): number {
    const constants = this.logConstants;
    for (let k = constants.length - 1; k < count; k++) {
      constants.push(constants[k] + logStudentConstant(this.degrees + k));
    }
    return constants[count];
  }

  member(index: number): Student {
    const width = Math.sqrt(this.shape[index * this.size + index]);
    return new Student(this.location[index], width, this.degrees);
  }

  /** The marginal of some members, in the order given. */
  select(members: number[]): MultivariateStudent {
    const location = Float64Array.from(members, (member) => this.location[member]);
    return new MultivariateStudent(
      location,
      submatrix(this.shape, this.size, members),
      this.degrees,
    );
  }

  /** `point` is NaN for the members that are not observed. */
  observe(point: Float64Array): Observation {
    const observed: number[] = [];
    const missing: number[] = [];
    for (let i = 0; i < this.size; i++) (Number.isNaN(point[i]) ? missing : observed).push(i);
    if (observed.length === 0) return { logDensity: 0, rest: () => this };
    const split =
      missing.length < observed.length
        ? this.splitByPrecision(point, observed, missing)
        : this.splitByShape(point, observed, missing);
    const degrees = this.degrees + observed.length;
    const logPeak = this.logConstant(observed.length) - split.logDeterminant / 2;
    return {
      logDensity: logPeak - (degrees / 2) * Math.log1p(split.distance),
      rest: () => {
        const [location, shape] = split.others();
        for (let i = 0; i < shape.length; i++) shape[i] *= 1 + split.distance;
        return new MultivariateStudent(location, shape, degrees);
      },
    };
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

  /** Costs the cube of the number observed. */
  private splitByShape(point: Float64Array, observed: number[], missing: number[]): Split {
    const { size, shape, location } = this;
    const count = observed.length;
    const factor = cholesky(submatrix(shape, size, observed), count);
    const whiten = (entryOf: (member: number) => number): Float64Array => {
      const vector = new Float64Array(count);
      for (let i = 0; i < count; i++) vector[i] = entryOf(observed[i]);
      return solveLower(factor, count, vector);
    };
    const offsets = whiten((member) => point[member] - location[member]);
    const others = (): [Float64Array, Float64Array] => {
      const links = missing.map((other) => whiten((member) => shape[other * size + member]));
      const centre = new Float64Array(missing.length);
      const complement = submatrix(shape, size, missing);
      links.forEach((link, i) => {
        centre[i] = location[missing[i]] + dot(link, offsets);
        links.forEach((other, j) => (complement[i * links.length + j] -= dot(link, other)));
      });
      return [centre, complement];
    };
    return {
      distance: dot(offsets, offsets),
      logDeterminant: logDeterminant(factor, count),
      others,
    };
  }

  /** Costs the cube of the number missing. */
  private splitByPrecision(point: Float64Array, observed: number[], missing: number[]): Split {
    const { size, location } = this;
    const count = missing.length;
    const offsets = new Float64Array(size);
    for (const member of observed) offsets[member] = point[member] - location[member];
    const precision = count > 0 ? this.precision : this.shape;
    const factor = cholesky(submatrix(precision, size, missing), count);
    const centre = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < size; j++) centre[i] -= precision[missing[i] * size + j] * offsets[j];
    }
    solveUpper(factor, count, solveLower(factor, count, centre));
    // With the gaps at their conditional location, the whole point is as far as its observed part.
    for (let i = 0; i < count; i++) {
      offsets[missing[i]] = centre[i];
      centre[i] += location[missing[i]];
    }
    solveLower(this.factor, size, offsets);
    return {
      distance: dot(offsets, offsets),
      logDeterminant: logDeterminant(this.factor, size) + logDeterminant(factor, count),
      others: () => [centre, inverseOf(factor, count)],
    };
  }
}
