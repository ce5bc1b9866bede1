import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { mean } from "../../common/numbers.js";
import type { Dataset } from "../../dataset/dataset.js";
import { readMessages } from "../../store/input.js";
import { SAMPLE, samplePath } from "../../store/paths.js";

/** Fewer scores than this show no trend. */
const LEAST_SCORES = 6;
/** A rise of less than this, in nats a row, would not be noticed in any answer. */
const HARMLESS_RISE = 0.05;

/** The scores that a sample logged once all its rows were placed. Logs are optional, so may be none. */
export function finalScores({ folder }: Dataset, sampleNumber: number): number[] {
  const scores: number[] = [];
  if (folder === undefined) return scores;
  try {
    for (const { args } of readMessages(
      "LogMessage",
      join(folder, samplePath(sampleNumber, SAMPLE.log)),
    )) {
      const { score, assignedObjectCount, totalObjectCount } = args.scores ?? {};
      if (assignedObjectCount === totalObjectCount && score !== undefined) scores.push(score);
    }
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
  }
  return scores;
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
