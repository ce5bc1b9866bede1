import { sort } from "d3-array";
import { chance } from "../../common/wording.js";
import { ANSWERERS } from "../../preql/answerers.js";
import type { Forecast } from "../../preql/forecast.js";
import { checkExplained } from "../../preql/rows/explain.js";
import type { Value } from "../../schema/codec.js";
import { Binning } from "./binning.js";
import { contributionsFigure } from "./contributions.js";
import type { Plotter } from "./plotter.js";
import { spreadOfForecast } from "./spread.js";

/** A date that is uncertain by more than this is shown without its time of day. */
const MANY_DAYS = 10;

/** A prediction in a few words: `Gentoo (98%)`, or `4050 (3100 to 5600)` with a 90% interval. */
export function predictionText(forecast: Forecast): string {
  const { column, curve } = forecast;
  const { value, probability } = forecast.predict();
  const [low, high] = forecast.interval();
  const width = curve ? Number(high) - Number(low) : NaN;
  const days = curve?.isDate ? curve.quantile(0.95) - curve.quantile(0.05) : 0;
  // Digits far below the interval's width say nothing.
  const unit = 10 ** (Math.floor(Math.log10(width)) - 2);
  const spell = (each: Value): string => {
    if (each === null) return "missing";
    if (days > MANY_DAYS && typeof each === "string") return each.replace(/[T ]\d\d:.*/, "");
    if (typeof each !== "number" || !(unit > (curve?.step ?? 0)) || column.type.endsWith("percent"))
      return column.format(each);
    const rounded = Number((Math.round(each / unit) * unit).toPrecision(15));
    return curve?.hasUnit ? column.format(rounded) : String(rounded);
  };
  if (probability !== null) return `${spell(value)} (${chance(probability)})`;
  return low === high ? spell(value) : `${spell(value)} (${spell(low)} to ${spell(high)})`;
}

export const distribution: Plotter<"distribution"> = (context, { target, given }) => {
  const forecast = context.forecast(target, given);
  const mean = spreadOfForecast(forecast);
  const binning = new Binning(context, target, [mean], { labels: 15, bins: 160 });
  const known = given.clauses.length > 0 ? `Given ${given}. ` : "";
  return {
    chart: "predictive",
    title: target.name,
    subtitle: `${known}Predicted: ${predictionText(forecast)}.`,
    axis: binning.axis,
    mean: binning.sharesOf(mean),
    samples: forecast.bySample().map((each) => binning.sharesOf(spreadOfForecast(each))),
  };
};

export const explain: Plotter<"explain"> = (context, options) => {
  const { target, given, rows } = options;
  checkExplained(options);
  if (rows) return contributionsFigure(context, rows, options);
  const asked = { ...options, measure: "surprisal" } as const;
  const bars = Array.from(
    ANSWERERS.explain(context, asked).rows,
    ([, condition, shift, without]) => ({
      condition: String(condition),
      shift: Number(shift),
      without: String(without ?? "missing"),
    }),
  );
  return {
    chart: "explanation",
    title: `Why ${target.name} is ${predictionText(context.forecast(target, given))}`,
    subtitle:
      "How far its distribution moves when one condition is dropped, and what is then predicted.",
    bars: sort(bars, ({ shift }) => -shift),
  };
};
