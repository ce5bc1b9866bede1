import type { BoostSteps } from "../../boost/steps.js";

/** A call of one of the methods of `BoostSteps`, as plain data. */
export type BoostStep =
  { score: Parameters<BoostSteps["score"]> } | { fit: Parameters<BoostSteps["fit"]> };

export function takeStep(steps: BoostSteps, step: BoostStep): unknown {
  return "score" in step ? steps.score(...step.score) : steps.fit(...step.fit);
}
