import { counted, whole } from "../../common/wording.js";
import type { SampleSummary } from "./types.js";

/** In nats a row. Scores that differ by more look alarming. */
const WIDE_SCORES = 0.5;

/** Why scores differ widely, where they do. */
function remarkOnScores(samples: readonly SampleSummary[], rowCount: number): string[] {
  const scored = samples.flatMap(({ score, ...rest }) =>
    score === null ? [] : { score, ...rest },
  );
  const [worst, best] = [0, -1].map((end) => scored.toSorted((a, b) => a.score - b.score).at(end));
  if (!worst || !best || best.score - worst.score <= WIDE_SCORES * rowCount) return [];
  const [low, high] = [Math.min, Math.max].map((end) =>
    whole(end(...samples.map(({ partitionScore }) => -partitionScore))),
  );
  return [
    `The scores differ by ${whole(best.score - worst.score)}, but do not rank the samples: each pays ` +
      `for naming every row's group in every kind (from ${low} to ${high} here), whether or not ` +
      "that changes its predictions. To compare them, read logp.",
  ];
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
