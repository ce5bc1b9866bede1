import { bisectRight, extent, range, tickStep } from "d3-array";
import type { Histogram } from "../figure.js";

const BINS = 50;

/** Counts each series in the same round bins. NaN and infinities are left out. */
export function histogramOf(
  series: [name: string, values: ArrayLike<number>][],
): Pick<Histogram, "chart" | "edges" | "series"> {
  const finite = series.map(([, values]) => Array.from(values).filter(Number.isFinite));
  const [low = 0, high = 0] = extent(finite.flat());
  const step = tickStep(low, high > low ? high : low + 1, BINS);
  const edges = range(Math.floor(low / step), Math.floor(high / step) + 2).map((at) => at * step);
  return {
    chart: "histogram",
    edges,
    series: series.map(([name], at) => {
      const counts = edges.slice(1).map(() => 0);
      for (const value of finite[at]) counts[bisectRight(edges, value, 1, counts.length) - 1]++;
      return { name, counts };
    }),
  };
}
