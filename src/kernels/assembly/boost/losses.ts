// Each fills the rows' cells from their scores, and gives the weighted loss of a run of rows.
import { Quad } from "../shared/vector-math";
import { CELL, Job } from "./job";

class Rows {
  /** The cells of the four rows whose scores are at this offset. */
  @inline
  static storeCells(offset: usize, gradients: v128, curvatures: v128): void {
    const at = Job.cells + (offset << 2);
    const ends = i32x4(-1, 0, 0, -1);
    v128.store(at, v128.and(f32x4.shuffle(gradients, curvatures, 0, 0, 4, 4), ends));
    v128.store(at, v128.and(f32x4.shuffle(gradients, curvatures, 1, 1, 5, 5), ends), 16);
    v128.store(at, v128.and(f32x4.shuffle(gradients, curvatures, 2, 2, 6, 6), ends), 32);
    v128.store(at, v128.and(f32x4.shuffle(gradients, curvatures, 3, 3, 7, 7), ends), 48);
  }
}

/** (y − score)². `from` and `to` are multiples of 4. */
export function squaredLoss(scores: usize, from: i32, to: i32): f64 {
  let loss: f64 = 0;
  for (let row = 0; row < Job.rowCount; row += 4) {
    const at = <usize>(row << 2);
    const weight = v128.load(Job.weights + at);
    const error = f32x4.sub(v128.load(Job.responses + at), v128.load(scores + at));
    const gradient = f32x4.mul(weight, error);
    Rows.storeCells(at, gradient, weight);
    if (row >= from && row < to) loss += Quad.sum(f32x4.mul(gradient, error));
  }
  return loss;
}

/** log(1 + exp(score)) − y score, where y is 0 or 1. */
export function logisticLoss(scores: usize, from: i32, to: i32): f64 {
  const one = f32x4.splat(1);
  const zero = f32x4.splat(0);
  let loss: f64 = 0;
  for (let row = 0; row < Job.rowCount; row += 4) {
    const at = <usize>(row << 2);
    const weight = v128.load(Job.weights + at);
    const response = v128.load(Job.responses + at);
    const score = v128.load(scores + at);
    const odds = Quad.exp(f32x4.neg(f32x4.abs(score)));
    const greater = f32x4.div(one, f32x4.add(one, odds));
    const lesser = f32x4.mul(odds, greater);
    const chance = v128.bitselect(greater, lesser, f32x4.gt(score, zero));
    const gradient = f32x4.mul(weight, f32x4.sub(response, chance));
    Rows.storeCells(at, gradient, f32x4.mul(weight, f32x4.mul(greater, lesser)));
    if (row < from || row >= to) continue;
    const margin = f32x4.sub(f32x4.pmax(score, zero), f32x4.mul(response, score));
    loss += Quad.sum(f32x4.mul(weight, f32x4.add(margin, Quad.log1p(odds))));
  }
  return loss;
}

/**
 * −log softmax(scores)[y]. Splits are sought on the gradient's projections on three `directions`,
 * so that their cost does not grow with the classes (Iosipoi and Vakhrushev, 2022).
 */
export function softmaxLoss(scores: usize, from: i32, to: i32, directions: usize): f64 {
  const bytes = <usize>(Job.width << 2);
  let loss: f64 = 0;
  for (let row = 0; row < Job.rowCount; row++) {
    const own = scores + <usize>row * bytes;
    const chances = Job.probabilities + <usize>row * bytes;
    let peak = v128.load(own);
    for (let at: usize = 16; at < bytes; at += 16) peak = f32x4.pmax(peak, v128.load(own + at));
    peak = f32x4.pmax(peak, f32x4.shuffle(peak, peak, 2, 3, 0, 1));
    peak = f32x4.pmax(peak, f32x4.shuffle(peak, peak, 1, 0, 3, 2));
    // Far smaller terms would be subnormal once squared, which is slow.
    const floor = f32x4.splat(-30);
    let total = f32x4.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const term = Quad.exp(f32x4.pmax(floor, f32x4.sub(v128.load(own + at), peak)));
      v128.store(chances + at, term);
      total = f32x4.add(total, term);
    }
    const scale = f32x4.splat(1 / Quad.sum(total));
    let first = f32x4.splat(0);
    let second = first;
    let third = first;
    let squares = first;
    for (let at: usize = 0; at < bytes; at += 16) {
      const chance = f32x4.mul(v128.load(chances + at), scale);
      v128.store(chances + at, chance);
      first = f32x4.add(first, f32x4.mul(chance, v128.load(directions + at)));
      second = f32x4.add(second, f32x4.mul(chance, v128.load(directions + bytes + at)));
      third = f32x4.add(third, f32x4.mul(chance, v128.load(directions + 2 * bytes + at)));
      squares = f32x4.add(squares, f32x4.mul(chance, chance));
    }
    const truth = (<usize>(<i32>load<f32>(Job.responses + (row << 2)))) << 2;
    const weight = load<f32>(Job.weights + (row << 2));
    const cell = f32x4(
      load<f32>(directions + truth) - Quad.sum(first),
      load<f32>(directions + bytes + truth) - Quad.sum(second),
      load<f32>(directions + 2 * bytes + truth) - Quad.sum(third),
      max<f32>(1 - Quad.sum(squares), 0),
    );
    v128.store(Job.cells + row * CELL, f32x4.mul(cell, f32x4.splat(weight)));
    if (row >= from && row < to)
      loss -= weight * f32x4.extract_lane(Quad.log(v128.load32_splat(chances + truth)), 0);
  }
  return loss;
}
