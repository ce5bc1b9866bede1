import { mean } from "../../common/numbers.js";
import type { TraceEntry } from "../../dataset/dataset.js";
import type { Trend } from "./types.js";

/** Fewer scores than this show no trend. */
const LEAST_SCORES = 4;
/** A change of less than this, in nats a row, would not be noticed in any answer. */
export const HARMLESS_CHANGE = 0.05;
/** A trend has this share of the later scores on one side of the earlier ones. */
const CLEAR_ORDER = 0.9;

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
 * Compares the last third of the scores with the third before it, or half with half where there are
 * few. A chain that has settled still wanders, and at times leaps, so it goes by their order, as the
 * Mann-Whitney test does. One whose last scores have come to rest is level, however it got there.
 */
export function trendOf(scores: number[], rowCount: number): Trend {
  const { length } = scores;
  if (length < LEAST_SCORES) return "unknown";
  const size = Math.max(Math.floor(length / 3), Math.min(Math.floor(length / 2), 3));
  const [earlier, later] = [scores.slice(-2 * size, -size), scores.slice(-size)];
  const change = mean(later) - mean(earlier);
  const order = mean(later.flatMap((b) => earlier.map((a) => Number((b - a) * change > 0))));
  const harmless = HARMLESS_CHANGE * rowCount;
  const isAtRest = Math.max(...later) - Math.min(...later) < harmless / 2;
  if (Math.abs(change) <= harmless || order < CLEAR_ORDER || isAtRest) return "level";
  return change > 0 ? "rising" : "falling";
}
