import * as Plot from "@observablehq/plot";
import { max } from "d3-array";
import { chance } from "../../common/wording.js";
import type { PredictiveChart } from "../figure.js";
import { axisLabel, binsOf, QUIET_AXIS, scaleOf, silhouette, stepsOf, ticksOf } from "./axes.js";
import { BarRows } from "./bars.js";
import { COLORS, fitted, freeform, legend, type Part } from "./style.js";

/** With fewer bins than this, each is a recordable value, and a smooth line would hide that. */
const FEW_BINS = 30;
const PITCH = 28;

function curves({ axis, mean, samples }: PredictiveChart, width: number): Part {
  const pointsOf = (shares: number[]): [number, number][] => {
    const bins = binsOf(axis, shares);
    return bins.length < FEW_BINS ? stepsOf(bins) : bins.map(({ x, height }) => [x, height]);
  };
  const [middle, others] = [pointsOf(mean.bins), samples.map(({ bins }) => pointsOf(bins))];
  const peakOf = (points: [number, number][]): number => max(points, ([, height]) => height) ?? 0;
  // One sample's spike must not flatten the mean.
  const top = 1.05 * Math.min(peakOf([...middle, ...others.flat()]), 2 * peakOf(middle));
  return {
    width,
    height: Math.round(Math.max(0.42 * width, 220)),
    margin: 14,
    marginBottom: 48,
    x: scaleOf(axis),
    y: { axis: null, domain: [0, top] },
    marks: [
      others.map((points) =>
        Plot.line(points, { stroke: COLORS.warm, strokeOpacity: 0.45, strokeWidth: 1, clip: true }),
      ),
      silhouette(middle, COLORS.accent, 0.14, 2.25),
      Plot.ruleY([0], { stroke: QUIET_AXIS.color }),
      Plot.axisX({
        ...ticksOf(axis, width),
        label: fitted(axisLabel(axis), width),
        labelAnchor: "center",
      }),
    ],
  };
}

function levels({ axis, mean, samples }: PredictiveChart, width: number): Part {
  const marks = samples.flatMap(({ labels }) => labels.map((share, row) => ({ share, row })));
  const highest = max([...mean.labels, ...marks.map(({ share }) => share)]) ?? 1;
  // A track stands for certainty, and is left out where all bars would be lost in it.
  const hasTrack = axis.edges.length > 0 || highest > 0.3;
  const greatest = hasTrack ? 1 : highest;
  const rows = new BarRows(
    axis.labels.map((label, at) => ({ label, note: chance(mean.labels[at]) })),
    { width, top: 4, pitch: PITCH, greatest },
  );
  return freeform(width, axis.labels.length * PITCH + 8, [
    rows.bars(hasTrack ? mean.labels.map(() => 1) : [], COLORS.track, 14),
    Plot.ruleX(marks, {
      x: ({ share }) => rows.x(share),
      y1: ({ row }) => rows.y(row) - 11,
      y2: ({ row }) => rows.y(row) + 11,
      stroke: COLORS.warm,
      strokeOpacity: 0.7,
    }),
    rows.bars(mean.labels, COLORS.accent, 14),
    rows.texts(),
  ]);
}

export function predictive(figure: PredictiveChart, width: number): Part[] {
  const { edges, labels } = figure.axis;
  const entries: [string, string][] = [
    ["All samples", COLORS.accent],
    ["Each sample", COLORS.warm],
  ];
  return [
    ...(figure.samples.length > 0 ? [legend(entries, width)] : []),
    ...(edges.length > 0 ? [curves(figure, width)] : []),
    ...(labels.length > 0 ? [levels(figure, width)] : []),
  ];
}
