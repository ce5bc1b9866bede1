import type { Value } from "../schema/codec.js";
import type { Context } from "./context.js";
import { disagreement } from "./divergence.js";
import type { PointEstimate, Forecast } from "./forecast.js";

/** A predicted value as the answer should hold it. A mean keeps its digits beyond the step. */
export function showEstimate(
  context: Context,
  forecast: Forecast,
  value: Value,
  estimate: PointEstimate,
): Value {
  const isMean = estimate === "mean" && typeof value === "number" && forecast.curve !== undefined;
  return isMean && !forecast.curve?.hasUnit ? value : context.show(forecast.column, value);
}

/** The cells `column,value,probability,low,high,uncertainty`. */
export function predictionCells(
  context: Context,
  forecast: Forecast,
  estimate: PointEstimate = "median",
  level = 0.9,
): Value[] {
  const { column } = forecast;
  const { value, probability } = forecast.predict(estimate);
  return [
    column.name,
    showEstimate(context, forecast, value, estimate),
    probability,
    ...forecast.interval(level).map((end) => context.show(column, end)),
    disagreement(forecast),
  ];
}
