import * as Plot from "@observablehq/plot";
import { extent, max, pairs } from "d3-array";
import { whole } from "../../common/wording.js";
import type { AssociationPairs, Histogram, Traces } from "../figure.js";
import { fixed, percent } from "../format.js";
import { GRID, QUIET_AXIS, silhouette, stepsOf, tickText } from "./axes.js";
import { COLORS, legend, paragraph, type Part, plain } from "./style.js";

const MARGINS = { marginLeft: 48, marginTop: 26, marginRight: 18, marginBottom: 40 };
const X_AXIS = { ...QUIET_AXIS, labelAnchor: "center" } as const;
const Y_AXIS = { ...QUIET_AXIS, tickSize: 0, tickPadding: 6 } as const;
/** Scores before this share of a run are of few rows, and would set the scale for the rest. */
const SETTLING = 0.15;
/** After so many samples, the colours repeat. */
const MOST_NAMED = 10;

const heightFor = (width: number): number => Math.round(Math.min(Math.max(0.42 * width, 230), 340));

export function traces({ samples }: Traces, width: number): Part[] {
  if (samples.length === 0)
    return [
      paragraph("No sample has logged a score.", width, { fontSize: 13, fill: COLORS.muted }),
    ];
  const points = samples.flatMap(({ sample, points }) =>
    points.map((point) => ({ ...point, sample: `Sample ${sample}` })),
  );
  const reached = max(points, ({ x }) => x) ?? 0;
  const [low = 0, high = 0] = extent(
    points.filter(({ x }) => x >= SETTLING * reached),
    ({ y }) => y,
  );
  const padding = (high - low) / 12 || 0.5;
  const line = { x: "x", y: "y", z: "sample", title: "sample" };
  const domain = samples.map(({ sample }) => `Sample ${sample}`);
  const color = { type: "categorical", scheme: "observable10", domain } as const;
  const colors = Plot.scale({ color });
  const named = domain.slice(0, MOST_NAMED);
  return [
    legend(
      named.map((name) => [name, colors.apply(name)]),
      width,
    ),
    {
      width,
      height: heightFor(width),
      ...MARGINS,
      x: { domain: [0, 1] },
      y: { domain: [low - padding, high + padding] },
      color,
      marks: [
        Plot.gridY({ ...GRID, ticks: 5 }),
        Plot.axisY({ ...Y_AXIS, ticks: 5, label: "Score for each row placed (nats)" }),
        Plot.axisX({ ...X_AXIS, ticks: 5, tickFormat: percent, label: "Share of the run" }),
        Plot.line(points, {
          ...line,
          stroke: "sample",
          strokeWidth: 1.25,
          strokeOpacity: 0.4,
          clip: true,
        }),
        Plot.line(
          points.filter(({ isWhole }) => isWhole),
          { ...line, stroke: "sample", strokeWidth: 1.75, clip: true },
        ),
        Plot.dot(points, Plot.selectLast({ ...line, fill: "sample", r: 3 })),
      ],
    },
  ];
}

/** One series is drawn as bars. Of two, the first lies behind the second. */
export function histogram({ edges, series, label, isLog }: Histogram, width: number): Part[] {
  const [back, front] = series.map(({ counts }) =>
    pairs(edges).map(([x1, x2], at) => ({ x1, x2, x: (x1 + x2) / 2, height: counts[at] })),
  );
  const top = max(series.flatMap(({ counts }) => counts)) || 1;
  const ticks = isLog ? [1, 10, 100, 1e3, 1e4, 1e5, 1e6].filter((tick) => tick <= top) : 4;
  const floor = isLog ? 0.5 : 0;
  const bars = front
    ? [
        silhouette(stepsOf(back), COLORS.back, 0.85),
        silhouette(stepsOf(front), COLORS.accent, 0.16, 1.5),
      ]
    : Plot.rect(
        back.filter(({ height }) => height > 0),
        {
          x1: "x1",
          x2: "x2",
          y1: floor,
          y2: "height",
          title: ({ height }) => whole(height),
          fill: COLORS.accent,
          insetRight: 1,
        },
      );
  const chart: Part = {
    width,
    height: heightFor(width),
    ...MARGINS,
    y: { type: isLog ? "log" : "linear", domain: [floor, top] },
    marks: [
      Plot.gridY({ ...GRID, ticks }),
      Plot.axisY({
        ...Y_AXIS,
        ticks,
        tickFormat: tickText,
        label: front ? "Rows" : series[0].name,
      }),
      Plot.axisX({ ...X_AXIS, ticks: width / 80, label }),
      bars,
    ],
  };
  if (!front) return [chart];
  return [
    legend(
      [
        [series[0].name, COLORS.back],
        [series[1].name, COLORS.accent],
      ],
      width,
    ),
    chart,
  ];
}

export function agreement({ pairs }: AssociationPairs, width: number): Part[] {
  const isCrowded = pairs.length > 500;
  return [
    {
      width,
      height: heightFor(width) + 28,
      ...MARGINS,
      x: { domain: [0, 1] },
      y: { domain: [0, 1] },
      marks: [
        Plot.gridY({ ...GRID, ticks: 5 }),
        Plot.axisY({ ...Y_AXIS, ticks: 5, label: "In synthetic rows" }),
        Plot.axisX({ ...X_AXIS, ticks: 5, label: "In real rows" }),
        Plot.line(
          [
            [0, 0],
            [1, 1],
          ],
          { stroke: COLORS.muted, strokeDasharray: "3 4", strokeWidth: 1 },
        ),
        Plot.dot(pairs, {
          x: "real",
          y: "simulated",
          r: isCrowded ? 1.8 : 3,
          fill: COLORS.accent,
          fillOpacity: isCrowded ? 0.35 : 0.6,
          title: ({ names, real, simulated }) =>
            plain(`${names}: ${fixed(real)} real, ${fixed(simulated)} synthetic`),
        }),
      ],
    },
  ];
}
