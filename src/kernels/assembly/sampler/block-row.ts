// niw, in f64, since members can be nearly functions of each other.
// `cells` lists each member's values and latents, as two addresses.
// The precision is the inverse of the posterior scale matrix, or drawn, of the covariance.
import { logGamma } from "../shared/vector-math";
import { BLOCK_MEMO_LENGTH, BlockPriorField, MAX_BLOCK_SIZE } from "./layout";
import { Term } from "./lanes";

/** The row being worked on: its values, and which members are unobserved. */
export const values = memory.data(MAX_BLOCK_SIZE * 8, 16);
export const gaps = memory.data(MAX_BLOCK_SIZE * 4, 16);
export const offsets = memory.data(MAX_BLOCK_SIZE * 32, 16);
export const pulls = memory.data(MAX_BLOCK_SIZE * 16, 16);
export const triangle = memory.data(MAX_BLOCK_SIZE * (MAX_BLOCK_SIZE + 1) * 8, 16);

export class Block {
  /** The position of (i, j), j ≤ i, in a lower triangle. */
  @inline
  static lower(i: i32, j: i32): i32 {
    return ((i * (i + 1)) >> 1) + j;
  }

  @inline
  static symmetric(i: i32, j: i32): i32 {
    return i > j ? Block.lower(i, j) : Block.lower(j, i);
  }

  @inline
  static gap(index: i32): i32 {
    return load<i32>(gaps + (index << 2));
  }

  @inline
  static latentAddress(term: Term, member: i32, row: i32): usize {
    return load<usize>(term.cells + (member << 3), 4) + (row << 3);
  }

  /** log Γ((nu + k) / 2). */
  @inline
  static halfGamma(term: Term, k: i32): f64 {
    const memo =
      term.prior + ((BlockPriorField.Means + term.size + Block.lower(term.size, 0) + k) << 3);
    let result = k < BLOCK_MEMO_LENGTH ? load<f64>(memo) : 0;
    if (result == 0) {
      result = logGamma((load<f64>(term.prior + 8 * BlockPriorField.Nu) + k) * 0.5);
      if (k < BLOCK_MEMO_LENGTH) store<f64>(memo, result);
    }
    return result;
  }
}

/** Fills `values` and `gaps`, and returns the number of gaps. */
export function readBlockRow(term: Term, row: i32): i32 {
  let gapCount = 0;
  for (let member = 0; member < term.size; member++) {
    const x = load<f64>(load<usize>(term.cells + (member << 3)) + (row << 3));
    store<f64>(values + (member << 3), x);
    if (isNaN(x)) store<i32>(gaps + (gapCount++ << 2), member);
  }
  return gapCount;
}

/** Fills `values`, with latent values in the gaps. False if a gap lacks one, or all are gaps. */
export function readMembers(members: usize, size: i32, row: i32): bool {
  let gapCount = 0;
  for (let at = 0; at < size << 3; at += 8) {
    let x = load<f64>(load<usize>(members + at) + (row << 3));
    if (isNaN(x)) {
      const latents = load<usize>(members + at, 4);
      if (++gapCount == size || !latents) return false;
      x = load<f64>(latents + (row << 3));
      if (isNaN(x)) return false;
    }
    store<f64>(values + at, x);
  }
  return true;
}
