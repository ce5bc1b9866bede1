import type { Answerer } from "../answer.js";
import { disagreement } from "../divergence.js";

export const uncertainty: Answerer<"uncertainty"> = (context, { target, given, divergence }) => {
  const figure = disagreement(context.forecast(target, given), divergence);
  if (figure === null)
    context.warnings.add("One sample cannot disagree with itself. Use two or more.");
  return { rows: [[figure]] };
};
