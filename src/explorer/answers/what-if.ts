import type { Comparison } from "../../plot/figure.js";
import { compare } from "../../plot/figures/binning.js";
import { shownColumns } from "../../plot/figures/heatmaps.js";
import { predictionText } from "../../plot/figures/predictions.js";
import { spreadOfForecast } from "../../plot/figures/spread.js";
import type { Context } from "../../preql/context.js";
import { warnOfMisses } from "../../preql/fidelity/reliance.js";
import { Forecast, targetOf } from "../../preql/forecast.js";
import type { Given } from "../../preql/given.js";

/** Each column that is left open, under the conditions and without them. */
export function whatIf(context: Context, given: Given): { panels: Comparison[]; note: string } {
  const conditional = context.conditional(given, given.limited);
  const [columns, note] = shownColumns(
    context.codec.columns.filter((column) => !given.fixes(column)),
  );
  warnOfMisses(context, () => ({ asked: columns, given: given.columns, isOneByOne: true }));
  const panels = columns.map((column) => {
    const usual = context.session.cached(`usual ${column.name}`, () =>
      spreadOfForecast(context.forecast(column, given.without(...given.columns))),
    );
    const forecast = new Forecast(column, conditional, targetOf(column, given));
    return {
      ...compare(context, column, [usual, spreadOfForecast(forecast)]),
      note: predictionText(forecast),
    };
  });
  return { panels, note };
}
