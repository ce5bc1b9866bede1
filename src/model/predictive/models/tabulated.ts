import type { QueryMemory, Slot } from "../../../kernels/query.js";
import { BATCH_ROWS } from "../batch.js";
import type { Scorer } from "./predictive.js";

export interface TabulatedGroup {
  logProbabilityOf(value: number): number;
  logPeak(): number;
}

/** Once the memory holds this many doubles (256 MB), new values' scores are no longer kept. */
const MOST_SLOTS = 2 ** 25;
/** Counts have no end of large values, so all their scores share 32 MB, however many rows come. */
const MOST_LARGE_SLOTS = 2 ** 22;
const largeSlots = new WeakMap<QueryMemory, number>();
/** Values below this are looked up in an array, which is quicker than a map. */
const SMALL_VALUES = 256;

/** For codes and counts: works out every group's score of a value once, when it first occurs. */
export function tabulatedScorer(
  featureId: number,
  groups: readonly TabulatedGroup[],
  memory: QueryMemory,
): Scorer {
  const stride = groups.length;
  const inputs = memory.scratch("vectors", BATCH_ROWS);
  const small = new Int32Array(SMALL_VALUES);
  const large = new Map<number, Slot>();
  let peaks = 0;

  const tabulate = (
    scoreOf: (group: TabulatedGroup) => number,
    vector = memory.allocate(stride),
  ): Slot => {
    for (let i = 0; i < stride; i++) memory.doubles[vector + i] = scoreOf(groups[i]);
    return vector;
  };
  const vectorOf = (value: number, row: number): Slot => {
    const scoreOf = (group: TabulatedGroup): number => group.logProbabilityOf(value);
    const spent = value < SMALL_VALUES ? 0 : (largeSlots.get(memory) ?? 0) + stride;
    if (memory.used > MOST_SLOTS || spent > MOST_LARGE_SLOTS) {
      return tabulate(
        scoreOf,
        memory.scratch("passing vectors", BATCH_ROWS * stride) + row * stride,
      );
    }
    const vector = tabulate(scoreOf);
    if (value < SMALL_VALUES) small[value] = vector;
    else {
      large.set(value, vector);
      largeSlots.set(memory, spent);
    }
    return vector;
  };

  return ({ rowCount, width, values, scaled }, scores) => {
    for (let row = 0; row < rowCount; row++) {
      const value = values[row * width + featureId];
      const vector = Number.isNaN(value)
        ? 0
        : (value < SMALL_VALUES ? small[value | 0] : large.get(value)) || vectorOf(value, row);
      memory.integers[2 * inputs + row] = vector;
    }
    memory.kernels.addVectors(scores, rowCount, stride, inputs);
    if (!scaled) return;
    peaks ||= tabulate((group) => -group.logPeak());
    for (let row = 0; row < rowCount; row++) memory.integers[2 * inputs + row] &&= peaks;
    memory.kernels.addVectors(scores, rowCount, stride, inputs);
  };
}
