import type { Answerer } from "../answer.js";
import { entropyOf } from "../divergence.js";

export const variability: Answerer<"variability"> = (context, { target, given }) => {
  const forecast = context.forecast(target, given);
  const moments = forecast.moments();
  if (moments) return { rows: [[target.name, "variance", moments.variance]] };
  const { chances, words: { probability: ofText = 0, list = [] } = {} } = forecast;
  const entropy = list.reduce(
    (total, { probability }) => total + ofText * entropyOf([probability, 1 - probability]),
    entropyOf([...chances.map(({ probability }) => probability), ofText]),
  );
  return { rows: [[target.name, "entropy", entropy]] };
};
