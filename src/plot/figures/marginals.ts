import type { FeatureRow } from "../../model/feature-table.js";
import { realRows, simulatedRows } from "../../preql/compare/rows.js";
import { Context } from "../../preql/context.js";
import type { Comparisons, Figure } from "../figure.js";
import { percent } from "../format.js";
import { compare } from "./binning.js";
import { shownColumns } from "./heatmaps.js";
import type { Plotter } from "./plotter.js";
import { spreadOfRows } from "./spread.js";

const ROWS = 10_000;

/** `shown` is what `shownColumns` gives, and `kind` names the rows that are not real. */
export function marginalsOf(
  context: Context,
  [columns, note]: ReturnType<typeof shownColumns>,
  real: FeatureRow[],
  made: FeatureRow[],
  kind: string,
): Figure & Comparisons {
  const panels = columns.map((column) => {
    const panel = compare(context, column, [
      spreadOfRows(context, column, real),
      spreadOfRows(context, column, made),
    ]);
    return { ...panel, note: `${percent(1 - panel.distance)} overlap` };
  });
  return {
    chart: "comparisons",
    title: `${kind} against real values`,
    subtitle: `Each column on its own, over its filled cells.${note}`,
    legend: ["Real", kind],
    panels,
  };
}

export const marginals: Plotter<"marginals", Comparisons> = (context, options) => {
  const shown = shownColumns(context.codec.columns, options.columns);
  const simulated = simulatedRows(context, shown[0], ROWS, options.seed);
  return marginalsOf(context, shown, realRows(context, ROWS), simulated, "Simulated");
};
