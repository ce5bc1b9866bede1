import { CELL, Job } from "./job";

class Bins {
  @inline
  static add(histogram: usize, bin: u8, cell: v128): void {
    const at = histogram + ((<usize>bin) << 4);
    v128.store(at, f32x4.add(v128.load(at), cell));
  }
}

/** Sums the cells of some rows by bin, for each of the inputs in turn. */
export function fillHistograms(
  histograms: usize,
  bytes: usize,
  inputs: usize,
  inputCount: i32,
  start: usize,
  end: usize,
): void {
  memory.fill(histograms, 0, bytes);
  const cells = Job.cells;
  let next = histograms;
  let done = 0;
  // Three inputs share each load of a row; more would not fit in the registers.
  for (; done + 3 <= inputCount; done += 3) {
    const list = inputs + (done << 2);
    const firstBins = Job.column(load<i32>(list));
    const secondBins = Job.column(load<i32>(list, 4));
    const thirdBins = Job.column(load<i32>(list, 8));
    const first = next;
    const second = first + Job.histogramBytes(load<i32>(list));
    const third = second + Job.histogramBytes(load<i32>(list, 4));
    next = third + Job.histogramBytes(load<i32>(list, 8));
    for (let at = start; at < end; at += 4) {
      const row = <usize>load<u32>(at);
      const cell = v128.load(cells + row * CELL);
      Bins.add(first, load<u8>(firstBins + row), cell);
      Bins.add(second, load<u8>(secondBins + row), cell);
      Bins.add(third, load<u8>(thirdBins + row), cell);
    }
  }
  for (; done < inputCount; done++) {
    const input = load<i32>(inputs + (done << 2));
    const bins = Job.column(input);
    for (let at = start; at < end; at += 4) {
      const row = <usize>load<u32>(at);
      Bins.add(next, load<u8>(bins + row), v128.load(cells + row * CELL));
    }
    next += Job.histogramBytes(input);
  }
}

/** Leaves in a parent's histograms those of its other child. */
export function subtractHistograms(parent: usize, child: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 32) {
    v128.store(parent + at, f32x4.sub(v128.load(parent + at), v128.load(child + at)));
    v128.store(parent + at, f32x4.sub(v128.load(parent + at, 16), v128.load(child + at, 16)), 16);
  }
}

export function sumOfCells(start: usize, count: i32): v128 {
  let total = f32x4.splat(0);
  for (let i = 0; i < count; i++) total = f32x4.add(total, v128.load(start + i * CELL));
  return total;
}
