import { shannonEntropy } from "../../model/special.js";
import type { Answerer } from "../answer.js";

export const variability: Answerer<"variability"> = (context, { target, given }) => {
  const forecast = context.forecast(target, given);
  const moments = forecast.moments();
  if (moments) return { rows: [[target.name, "variance", moments.variance]] };
  const { chances, words: { probability: ofText = 0, list = [] } = {} } = forecast;
  const entropy = list.reduce(
    (total, { probability }) => total + ofText * shannonEntropy([probability, 1 - probability]),
    shannonEntropy([...chances.map(({ probability }) => probability), ofText]),
  );
  return { rows: [[target.name, "entropy", entropy]] };
};
