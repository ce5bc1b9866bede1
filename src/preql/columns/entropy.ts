import type { Answerer } from "../answer.js";
import { Informant } from "./informant.js";

export const entropy: Answerer<"entropy"> = (context, { columns, ...setting }) => {
  const [{ value, standardError }] = new Informant(context, setting).entropies([columns]);
  return { rows: [[value, standardError]] };
};
