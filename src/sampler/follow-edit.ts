import { pause } from "../common/pause.js";
import { problemOf } from "../dataset/dataset.js";
import type { EditedRows } from "../dataset/edit/apply.js";
import type { EditOptions } from "../dataset/edit/inputs.js";
import { Random } from "../model/random.js";
import { type AssignedSample, isClassic } from "../model/sample.js";
import { defaultBudget, fitChain } from "./fit.js";
import { Observations } from "./observations.js";
import { reviseSample } from "./revise.js";
import { outdatedMembers } from "./start/outdated.js";
import { TUNING } from "./tuning.js";

/**
 * Carries a sample over to the edited rows. One that was learned from a minority of them, on other
 * scales, or with trees that no longer suit them, also gets a short run. Each sample's number has its own random stream.
 */
export async function followEdit(
  { former, rows, refit }: EditedRows,
  sample: AssignedSample,
  sampleIndex: number,
  { seed = 0, signal }: EditOptions,
): Promise<AssignedSample> {
  const after = problemOf(rows);
  const random = new Random(seed, sampleIndex, rows.lineage().edits.length);
  const start = reviseSample(problemOf(former), after, sample, random);
  const isOutgrown = rows.rowCount > 2 * former.rowCount && rows.features.length > 0;
  const observations = new Observations(after.table, start.assignments.copies);
  const isOutdated =
    refit.length > 0 || outdatedMembers(start.sample, after.features, observations).length > 0;
  if (!isOutgrown && !isOutdated) return start;
  const plan = {
    seed,
    sampleIndex,
    refit,
    independent: isClassic(sample.sample),
    budget: defaultBudget(after, TUNING.start.shareAfterEdit),
  };
  const chain = await fitChain(after, plan, {
    start,
    beforeRound: () => pause({ signal }, "edit"),
  });
  return chain.result();
}
