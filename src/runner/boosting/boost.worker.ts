import { Piscina } from "piscina";
import { type BoostProblem, BoostSteps } from "../../boost/steps.js";
import { type BoostStep, takeStep } from "./step.js";

const steps = new BoostSteps(Piscina.workerData as BoostProblem);

export default (step: BoostStep): unknown => takeStep(steps, step);
