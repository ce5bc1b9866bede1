import { rank } from "d3-array";
import { sum, upTo } from "../../common/numbers.js";
import { STANDARD_ERRORS } from "./limits.js";
import { FOLDS, learn, type RowPool } from "./pool.js";
import type { PartOutcome } from "./types.js";

/** A lower AUC than this is no matter, however sure it is. */
const TOLERATED_AUC = 0.6;
const COLUMNS_BLAMED = 3;

/**
 * The probability that a second row scores above a first, with ties as half, and its variance where
 * they are alike: (n + m + 1) / 12nm (Mann and Whitney, 1947). Only rows of one fold are compared,
 * since each fold has its own model.
 */
export function aucOf(
  folds: [first: number[], second: number[]][],
): Record<"auc" | "error", number> {
  let [wins, pairs, variance] = [0, 0, 0];
  for (const [first, second] of folds) {
    const [n, m] = [first.length, second.length];
    const scores = [...second, ...first];
    const [below, above] = [rank(scores), rank(scores.map((score) => -score))];
    // Wins less losses; those among the second rows themselves cancel.
    wins += (n * m + sum(below.subarray(0, m)) - sum(above.subarray(0, m))) / 2;
    pairs += n * m;
    variance += (n * m * (n + m + 1)) / 12;
  }
  return pairs > 0
    ? { auc: wins / pairs, error: Math.sqrt(variance) / pairs }
    : { auc: 1, error: 0 };
}

/** How well boosted trees tell the audited rows from real ones, on rows that they have not seen. */
export function detectionOf(pool: RowPool): PartOutcome {
  const { rows, realCount, inputs, folds } = pool;
  if (inputs.length === 0) return { reason: "No column varies." };
  const all = upTo(rows.length);
  const responses = Float64Array.from(all, (at) => Number(at >= realCount));
  const { heldOut, gains } = learn(pool, all, { inputs, responses, classCount: 2 }, false);
  const scoresOf = (fold: number, side: number): number[] =>
    all.filter((at) => folds[at] === fold && responses[at] === side).map((at) => heldOut[at]);
  const { auc, error } = aucOf(upTo(FOLDS).map((fold) => [scoresOf(fold, 0), scoresOf(fold, 1)]));
  // Doubling the variance allows for the folds' models having learned from each other's rows.
  const limit = Math.max(TOLERATED_AUC, 0.5 + STANDARD_ERRORS * Math.SQRT2 * error);

  const telling = upTo(inputs.length).sort((a, b) => gains[b] - gains[a]);
  const names = new Set(telling.flatMap((at) => (gains[at] > 0 ? inputs[at].columns : [])));
  const columns = auc > limit ? [...names].slice(0, COLUMNS_BLAMED) : [];
  const blame = columns.length > 0 ? `, mostly by ${columns.join(", ")}` : "";
  const detail = `trees tell them from real rows with an AUC of ${auc.toFixed(3)}${blame} (fresh rows: 0.5, limit ${limit.toFixed(3)})`;
  return [{ columns, value: auc, fresh: 0.5, limit, detail }];
}
