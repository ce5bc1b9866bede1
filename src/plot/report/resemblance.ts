import { mean, median, quantile } from "d3-array";
import { realRows, simulatedRows } from "../../preql/compare/rows.js";
import type { Context } from "../../preql/context.js";
import type { Comparisons, Figure } from "../figure.js";
import { shownColumns } from "../figures/heatmaps.js";
import { histogramOf } from "../figures/histogram.js";
import { marginals } from "../figures/marginals.js";
import { percent } from "../format.js";
import type { Verdict } from "../page/trust.js";
import { associationsOf } from "./associations.js";
import { type Nearness, nearnessOf } from "./nearness.js";

const ROWS = 5000;
/** A rule of thumb, which docs/plots.md states. */
const [VERY_CLOSE, MOST_EXTRA_CLOSE] = [0.05, 0.1];

/** Simulated rows beside the real ones. */
export interface Resemblance {
  marginals: Figure & Comparisons;
  associations: Figure;
  distances: Figure;
  copying: Verdict;
}

/** A table with repeated rows has exact matches by nature, so real rows set the standard. */
export function copyingVerdict({ real, simulated }: Nearness): Verdict {
  const within = (distances: number[], limit: number): number =>
    mean(distances, (distance) => Number(distance <= limit)) ?? 0;
  const limit = quantile(real, VERY_CLOSE) ?? 0;
  const isGood = within(simulated, limit) <= within(real, limit) + MOST_EXTRA_CLOSE;
  const [ofSimulated, ofReal] = [simulated, real].map((each) => (median(each) ?? 0).toFixed(3));
  return {
    isGood,
    headline: isGood ? "They do not copy real rows" : "They stay very close to real rows",
    detail: `${percent(within(simulated, 0))} match a real row exactly. The nearest real row is typically ${ofSimulated} away; between real rows it is ${ofReal}.`,
  };
}

export function resemblanceOf(context: Context): Resemblance {
  const [columns] = shownColumns(context.codec.columns);
  const real = realRows(context, ROWS);
  const compared = marginals(context, { columns: undefined, seed: 0 });
  const pairs = associationsOf(context, columns, real, simulatedRows(context, columns, ROWS, 0));
  const nearness = nearnessOf(context, real);
  return {
    marginals: compared,
    associations: {
      chart: "agreement",
      title: "Associations between columns",
      subtitle:
        "Cramér's V of each pair. Below the line, the model makes a link weaker than it is.",
      pairs,
    },
    distances: {
      ...histogramOf([
        ["From another real row", nearness.real],
        ["From a simulated row", nearness.simulated],
      ]),
      title: "Distance to the nearest real row",
      subtitle:
        "Copies would pile up at 0, to the left of the real rows. This is a check, not a guarantee of privacy.",
      label: "Gower distance",
      isLog: false,
    },
    copying: copyingVerdict(nearness),
  };
}
