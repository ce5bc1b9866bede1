import type { QueryMemory, Slot } from "../../kernels/query.js";
import { BATCH_ROWS } from "../predictive/batch.js";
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

/**
 * Writes a vector of each group's score, and has the caller `remember` it if there is room to keep it.
 * `isOneOfMany` says that there is no end of such vectors.
 */
type VectorKeeper = (
  scoreOf: (group: number) => number,
  remember: (vector: Slot) => unknown,
  isOneOfMany?: boolean,
) => Slot;

export function vectorKeeper(stride: number, memory: QueryMemory): VectorKeeper {
  return (scoreOf, remember, isOneOfMany = false) => {
    const spent = isOneOfMany ? (largeSlots.get(memory) ?? 0) + stride : 0;
    const isKept = memory.used <= MOST_SLOTS && spent <= MOST_LARGE_SLOTS;
    const vector = isKept ? memory.allocate(stride) : memory.scratch("passing vector", stride);
    for (let i = 0; i < stride; i++) memory.doubles[vector + i] = scoreOf(i);
    if (isKept) remember(vector);
    if (isKept && isOneOfMany) largeSlots.set(memory, spent);
    return vector;
  };
}

function scorerOf(
  featureId: number,
  stride: number,
  scoreOf: (group: number, value: number) => number,
  memory: QueryMemory,
): Scorer {
  const column = memory.scratch("codes", BATCH_ROWS);
  const small: Slot[] = [];
  const large = new Map<number, Slot>();
  const keep = vectorKeeper(stride, memory);
  const vectorOf = (value: number): Slot =>
    keep(
      (group) => scoreOf(group, value),
      (vector) => (value < SMALL_VALUES ? (small[value] = vector) : large.set(value, vector)),
      value >= SMALL_VALUES,
    );

  return (batch, scores) => {
    const { rowCount } = batch;
    const { kernels } = memory;
    batch.copyColumn(featureId, memory.doubles, column);
    for (let row = 0; row < rowCount; row++) {
      const value = memory.doubles[column + row];
      if (Number.isNaN(value)) continue;
      const kept = value < SMALL_VALUES ? small[value | 0] : large.get(value);
      kernels.addVector(scores + row * stride, stride, kept ?? vectorOf(value));
    }
  };
}

/** For codes and counts: works out every group's score of a value once, when it first occurs. */
export function tabulatedScorer(
  featureId: number,
  groups: readonly TabulatedGroup[],
  memory: QueryMemory,
): Scorer {
  const scoreOf = (group: number, value: number): number => groups[group].logProbabilityOf(value);
  const plain = scorerOf(featureId, groups.length, scoreOf, memory);
  const scaledScorer = (): Scorer => {
    const peaks = groups.map((group) => group.logPeak());
    return scorerOf(
      featureId,
      groups.length,
      (group, value) => scoreOf(group, value) - peaks[group],
      memory,
    );
  };
  let scaled: Scorer | undefined;
  return (batch, scores) => (batch.scaled ? (scaled ??= scaledScorer()) : plain)(batch, scores);
}
