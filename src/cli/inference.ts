import { log } from "../common/log.js";
import type { TaskControl } from "../common/progress.js";
import type { InferResult } from "../tasks/infer/options.js";
import { Interruption } from "./failure.js";
import { formatDuration, withProgress } from "./progress.js";

/** Runs inference with a progress bar, and says how it ended. */
export async function withInference(
  task: (control: TaskControl) => Promise<InferResult>,
): Promise<InferResult> {
  const began = performance.now();
  try {
    const result = await withProgress(task);
    const { name, fitted } = result;
    const which = fitted.length === 1 ? `sample ${fitted[0]}` : `${fitted.length} samples`;
    const took = formatDuration((performance.now() - began) / 1000);
    if (fitted.length > 0) log.info(`Fitted ${which} of ${name} in ${took}.`);
    return result;
  } catch (error) {
    if (error instanceof Interruption) error.message += " Run the same command again to resume.";
    throw error;
  }
}
