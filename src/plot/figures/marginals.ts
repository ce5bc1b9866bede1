import type { Comparisons } from "../figure.js";
import { percent } from "../format.js";
import { compare } from "./binning.js";
import { shownColumns } from "./heatmaps.js";
import type { Plotter } from "./plotter.js";
import { realRows, simulatedRows } from "../../preql/compare/rows.js";
import { spreadOfRows } from "./spread.js";

const ROWS = 10_000;

export const marginals: Plotter<"marginals", Comparisons> = (context, options) => {
  const [columns, note] = shownColumns(context.codec.columns, options.columns);
  const real = realRows(context, ROWS);
  const simulated = simulatedRows(context, columns, ROWS, options.seed);
  const panels = columns.map((column) => {
    const panel = compare(context, column, [
      spreadOfRows(context, column, real),
      spreadOfRows(context, column, simulated),
    ]);
    return { ...panel, note: `${percent(1 - panel.distance)} overlap` };
  });
  return {
    chart: "comparisons",
    title: "Simulated against real values",
    subtitle: `Each column on its own, over its filled cells.${note}`,
    legend: ["Real", "Simulated"],
    panels,
  };
};
