// Small dense matrices, row-major, of `size` rows and columns.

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
  for (let i = 0; i < size; i++) total += Math.log(factor[i * size + i]);
  return 2 * total;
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

/** The inverse of the matrix whose Cholesky factor is given. */
export function inverseFromFactor(factor: Float64Array, size: number): Float64Array {
  const inverse = new Float64Array(size * size);
  const column = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    column.fill(0)[i] = 1;
    inverse.set(solveUpper(factor, size, solveLower(factor, size, column)), i * size);
  }
  return inverse;
}
