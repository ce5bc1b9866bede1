import type { Value } from "../../schema/codec.js";
import { tidy } from "../../schema/coders/grid.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import type { Curve } from "../curve.js";
import type { Forecast } from "../forecast.js";

/** However many are allowed, so that their edges fit in memory. */
const MOST_BINS = 1e6;

/** Bins of equal width that each hold the same number of recordable values. */
function edgesOf(curve: Curve, most: number, level: number): number[] {
  const [low, high] = [curve.quantile((1 - level) / 2), curve.quantile((1 + level) / 2)];
  const { step } = curve;
  const spaced = (start: number, width: number, bins: number): number[] =>
    Array.from({ length: bins + 1 }, (_, edge) => start + edge * width);
  if (step === 0) return high > low ? spaced(low, (high - low) / most, most) : [];
  const [first, last] = [Math.round(low / step), Math.round(high / step)];
  const stepsInBin = Math.ceil((last - first + 1) / most);
  return spaced(
    (first - 0.5) * step,
    stepsInBin * step,
    Math.ceil((last - first + 1) / stepsInBin),
  );
}

function* binsOf(curve: Curve, edges: number[], show: (value: Value) => Value): Generator<Value[]> {
  // A date is only ever one that can be recorded, so its bin goes from its first to its last.
  const inset = curve.isDate ? curve.step / 2 : 0;
  const valueAt = (number: number): Value =>
    show(curve.isDate ? curve.recorded(number) : tidy(number));
  const below = edges.map((edge) => curve.cdf(edge));
  for (let bin = 0; bin + 1 < edges.length; bin++) {
    const [low, high] = [edges[bin], edges[bin + 1]];
    const probability = curve.probability * Math.max(below[bin + 1] - below[bin], 0);
    yield [
      valueAt((low + high) / 2),
      probability,
      probability / (high - low),
      valueAt(low + inset),
      valueAt(high - inset),
    ];
  }
}

function* rowsOf(context: Context, forecast: Forecast, edges: number[]): Generator<Value[]> {
  const { column, chances, words, curve } = forecast;
  for (const { value, probability } of chances)
    yield [context.show(column, value), probability, null, null, null];
  for (const { word, probability } of words?.list ?? []) {
    yield [word, probability * (words?.probability ?? 1), null, null, null];
  }
  if (curve)
    yield* binsOf(curve, edges, (value) => (curve.hasUnit ? context.show(column, value) : value));
}

export const distribution: Answerer<"distribution"> = (
  context,
  { target, given, bins, level, eachSample },
) => {
  const mean = context.forecast(target, given);
  const edges = mean.curve ? edgesOf(mean.curve, Math.min(bins, MOST_BINS), level) : [];
  const forecasts = [mean, ...(eachSample ? mean.bySample() : [])];
  const labels = [null, ...context.sampleNumbers];
  return {
    rows: forecasts.flatMap((forecast, at) =>
      Array.from(rowsOf(context, forecast, edges), (cells) => [labels[at], ...cells]),
    ),
  };
};
