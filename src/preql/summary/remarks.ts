import { counted, whole } from "../../common/wording.js";
import type { SampleSummary } from "./types.js";

/** In nats a row. Scores that differ by more look alarming. */
const WIDE_SCORES = 0.5;

/** Why scores differ widely, where they do. */
function remarkOnScores(samples: readonly SampleSummary[], rowCount: number): string[] {
  const scores = samples.flatMap(({ score }) => score ?? []);
  const spread = Math.max(...scores) - Math.min(...scores);
  if (spread <= WIDE_SCORES * rowCount) return [];
  const costs = samples.map(({ partitionScore }) => -partitionScore);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const reason =
    high - low < spread / 2
      ? "as the chains have found different groupings, of which some fit the rows more closely"
      : "but do not rank the samples: each pays for naming every row's group in every kind " +
        `(from ${whole(low)} to ${whole(high)} here), whether or not that changes its predictions`;
  return [`The scores differ by ${whole(spread)}, ${reason}. To compare samples, read logp.`];
}

/** What a reader of the samples' table would otherwise wonder about. */
export function remarksOn(samples: readonly SampleSummary[], rowCount: number): string[] {
  const count = (test: (sample: SampleSummary) => boolean): number => samples.filter(test).length;
  const falling = count(({ trend }) => trend === "falling");
  const short = count(({ trend, score }) => trend === "unknown" && score !== null);
  const unlogged = count(({ score }) => score === null);
  return [
    ...remarkOnScores(samples, rowCount),
    falling > 0 &&
      `In ${counted(falling, "sample")} the score was falling, as it does while a chain takes on more groups or kinds. That is not settled, but no sign that a longer run would fit better.`,
    short > 0 &&
      `Convergence is unknown for ${counted(short, "sample")}: the run ended too soon after the last row was placed to show a trend.`,
    unlogged > 0 &&
      `Convergence is unknown for ${counted(unlogged, "sample")}: only a run in the store keeps a log of scores.`,
  ].filter((remark) => remark !== false);
}

/** The entry of a sample under "converged". */
export function convergenceText({ trend }: SampleSummary): string {
  return { level: "yes", rising: "no, rising", falling: "no, falling", unknown: "unknown" }[trend];
}
