import { log } from "../common/log.js";
import { formatDuration } from "../common/pace.js";
import type { TaskControl } from "../common/progress.js";
import { counted, quote } from "../common/wording.js";
import type { BoostResult } from "../tasks/boost.js";
import type { RunResult } from "../tasks/run.js";
import { Interruption } from "./failure.js";
import { withProgress } from "./progress.js";

const NAMED_COLUMNS = 6;

/** Runs a task with a progress bar. If it is interrupted, the message says how to resume. */
export async function resumable<Result>(
  task: (control: TaskControl) => Promise<Result>,
): Promise<Result> {
  try {
    return await withProgress(task);
  } catch (error) {
    if (error instanceof Interruption) error.message += " Run the same command again to resume.";
    throw error;
  }
}

export function describeBoosters({ boosted }: BoostResult): string {
  if (boosted.length === 0) return "No column has a booster, so the mixture predicts them all.";
  const names = boosted.slice(0, NAMED_COLUMNS).map(quote).join(", ");
  const more = boosted.length > NAMED_COLUMNS ? ", …" : ".";
  return `Boosted trees help to predict ${counted(boosted.length, "column")}: ${names}${more}`;
}

/** Runs inference, and any boosting after it, and says how they ended. */
export async function withInference(
  task: (control: TaskControl) => Promise<RunResult>,
): Promise<RunResult> {
  const began = performance.now();
  const result = await resumable(task);
  const { name, fitted, boosting } = result;
  const which = fitted.length === 1 ? `sample ${fitted[0]}` : `${fitted.length} samples`;
  const took = formatDuration((performance.now() - began) / 1000);
  if (fitted.length > 0) log.info(`Fitted ${which} of ${name} in ${took}.`);
  if (boosting?.fitted.length) log.info(describeBoosters(boosting));
  return result;
}
