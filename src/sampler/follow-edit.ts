import { pause } from "../common/pause.js";
import { problemOf } from "../dataset/dataset.js";
import type { EditedRows } from "../dataset/edit/apply.js";
import type { EditOptions } from "../dataset/edit/inputs.js";
import { Random } from "../model/random.js";
import { type AssignedSample, warpsOf } from "../model/sample.js";
import { defaultBudget, fitChain } from "./fit.js";
import { reviseSample } from "./revise.js";
import { TUNING } from "./tuning.js";

/**
 * Carries a sample over to the edited rows. One that was learned from a minority of them, or on
 * other scales, also gets a short run. Each sample's number has its own random stream.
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
  if (!isOutgrown && refit.length === 0) return start;
  const independent = warpsOf(sample.sample).size === 0;
  const plan = {
    seed,
    sampleIndex,
    refit,
    independent,
    budget: defaultBudget(after, TUNING.start.shareAfterEdit),
  };
  const chain = await fitChain(after, plan, {
    start,
    beforeRound: () => pause({ signal }, "edit"),
  });
  return chain.result();
}
