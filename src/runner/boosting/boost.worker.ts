import { type BoostProblem, BoostSteps } from "../../boost/steps.js";
import { serveThread } from "../../common/serve-thread.js";
import { type BoostStep, takeStep } from "./step.js";

let steps: BoostSteps;

// The problem comes with the first step.
serveThread(({ step, problem }: { step: BoostStep; problem?: BoostProblem }) => {
  if (problem) steps = new BoostSteps(problem);
  return takeStep(steps, step);
});
