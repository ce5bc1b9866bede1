import { mean } from "../../common/numbers.js";
import type { TraceEntry } from "../../dataset/dataset.js";

/** Fewer scores than this show no trend. */
const LEAST_SCORES = 6;
/** A rise of less than this, in nats a row, would not be noticed in any answer. */
const HARMLESS_RISE = 0.05;

/** The scores that a sample logged once all its rows were placed. */
export function finalScores(log: readonly TraceEntry[]): number[] {
  return log.flatMap(({ scores: { score, assignedObjectCount, totalObjectCount } = {} }) =>
    assignedObjectCount === totalObjectCount ? (score ?? []) : [],
  );
}

export function standardDeviation(values: number[]): number {
  const average = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - average) ** 2)));
}

/**
 * Compares the last third of the scores with the third before it. A chain that has settled still
 * wanders, so a rise counts only when it is well beyond the scatter within the last third.
 */
export function hasSettled(scores: number[], rowCount: number): boolean | null {
  if (scores.length < LEAST_SCORES) return null;
  const third = Math.floor(scores.length / 3);
  const [earlier, later] = [scores.slice(-2 * third, -third), scores.slice(-third)];
  const rise = mean(later) - mean(earlier);
  return rise <= Math.max(3 * standardDeviation(later), HARMLESS_RISE * rowCount);
}
