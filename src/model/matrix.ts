// Small dense matrices, row-major, of `size` rows and columns.

import { float64s } from "./pool.js";

/** The lower triangular L with L Lᵀ = matrix. A pivot lost to rounding is held just above 0. */
export function cholesky(
  matrix: ArrayLike<number>,
  size: number,
  factor: Float64Array = new Float64Array(size * size),
): Float64Array {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix[i * size + j];
      let rest = entry;
      for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
      factor[i * size + j] =
        i === j ? Math.sqrt(Math.max(rest, entry * 1e-15)) : rest / factor[j * size + j];
    }
  }
  return factor;
}

/** The log determinant of the matrix whose Cholesky factor is given. */
export function logDeterminant(factor: Float64Array, size: number): number {
  let total = 0;
  let product = 1;
  for (let i = 0; i < size; i++) {
    product *= factor[i * size + i];
    if (product < 1e100 && product > 1e-100) continue;
    total += Math.log(product);
    product = 1;
  }
  return 2 * (total + Math.log(product));
}

/** Replaces `vector` by L⁻¹ vector. */
export function solveLower(factor: Float64Array, size: number, vector: Float64Array): Float64Array {
  for (let i = 0; i < size; i++) {
    let rest = vector[i];
    for (let k = 0; k < i; k++) rest -= factor[i * size + k] * vector[k];
    vector[i] = rest / factor[i * size + i];
  }
  return vector;
}

/** Replaces `vector` by L⁻ᵀ vector. */
export function solveUpper(factor: Float64Array, size: number, vector: Float64Array): Float64Array {
  for (let i = size - 1; i >= 0; i--) {
    let rest = vector[i];
    for (let k = i + 1; k < size; k++) rest -= factor[k * size + i] * vector[k];
    vector[i] = rest / factor[i * size + i];
  }
  return vector;
}

export function scaled(matrix: Float64Array, factor: number): Float64Array {
  const result = float64s(matrix.length);
  for (let k = 0; k < matrix.length; k++) result[k] = matrix[k] * factor;
  return result;
}

/** The rows and columns `kept`, in that order. */
export function submatrix(matrix: Float64Array, size: number, kept: number[]): Float64Array {
  const result = new Float64Array(kept.length ** 2);
  for (let i = 0; i < kept.length; i++) {
    for (let j = 0; j < kept.length; j++) {
      result[i * kept.length + j] = matrix[kept[i] * size + kept[j]];
    }
  }
  return result;
}

/** The inverse of the matrix whose Cholesky factor is given. The factor is overwritten by its own inverse. */
export function invertFactored(
  factor: Float64Array,
  size: number,
  inverse: Float64Array,
): Float64Array {
  for (let i = 0; i < size; i++) {
    const pivot = (factor[i * size + i] = 1 / factor[i * size + i]);
    for (let j = 0; j < i; j++) {
      let sum = 0;
      for (let k = j; k < i; k++) sum -= factor[i * size + k] * factor[k * size + j];
      factor[i * size + j] = sum * pivot;
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = i; k < size; k++) sum += factor[k * size + i] * factor[k * size + j];
      inverse[i * size + j] = inverse[j * size + i] = sum;
    }
  }
  return inverse;
}
