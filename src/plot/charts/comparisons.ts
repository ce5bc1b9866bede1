import * as Plot from "@observablehq/plot";
import { max } from "d3-array";
import { chance } from "../../common/wording.js";
import type { Comparison, Comparisons, Figure } from "../figure.js";
import { axisLabel, binsOf, scaleOf, silhouette, stepsOf, ticksOf } from "./axes.js";
import { BarRows } from "./bars.js";
import { COLORS, fitted, freeform, legend, type Part, plain, textAt } from "./style.js";

const PANEL = { leastWidth: 220, gutter: 24, heading: 40, curve: 106, pitch: 18 };

function heading({ axis, note }: Comparison, width: number): Plot.Markish {
  return [
    textAt(fitted(axis.unit ? axisLabel(axis) : axis.column, width, 13), 0, 9, {
      fontSize: 12.5,
      fontWeight: 600,
      title: () => plain(axis.column),
    }),
    textAt(fitted(note, width), 0, 26, { fill: COLORS.muted, title: () => plain(note) }),
  ];
}

function curves({ axis, back, front }: Comparison, width: number, height: number): Part {
  const [behind, ahead] = [back, front].map(({ bins }) => stepsOf(binsOf(axis, bins)));
  return {
    width,
    height,
    margin: 10,
    marginTop: 2,
    marginBottom: axis.type === "date" ? 30 : 20,
    x: scaleOf(axis),
    y: { axis: null, zero: true },
    marks: [
      silhouette(behind, COLORS.back, 0.85),
      silhouette(ahead, COLORS.accent, 0.16, 1.5),
      Plot.axisX({ ...ticksOf(axis, width), label: null, fontSize: 10 }),
    ],
  };
}

function levels({ axis, back, front }: Comparison, width: number): Plot.Markish {
  const hasCurve = axis.edges.length > 0;
  const rows = new BarRows(
    axis.labels.map((label, at) => ({ label, note: chance(front.labels[at]) })),
    {
      width,
      top: PANEL.heading + (hasCurve ? curveHeight(axis.labels.length) : 0),
      pitch: PANEL.pitch,
      greatest: hasCurve ? 1 : (max([...back.labels, ...front.labels]) ?? 1),
    },
  );
  return [
    rows.bars(back.labels, COLORS.back, 13),
    rows.bars(front.labels, COLORS.accent, 6),
    rows.texts(),
  ];
}

/** A curve makes room for the bars below it, so that panels line up. */
const curveHeight = (labelCount: number): number => PANEL.curve - labelCount * PANEL.pitch;

function panel(comparison: Comparison, width: number, gutter: number): Part {
  const { labels, edges } = comparison.axis;
  const body = edges.length > 0 ? PANEL.curve : labels.length * PANEL.pitch;
  const inner = width - gutter;
  const part = freeform(width, PANEL.heading + body + gutter * 0.75, [
    heading(comparison, inner),
    levels(comparison, inner),
  ]);
  if (edges.length === 0) return part;
  return {
    ...part,
    inlay: { top: PANEL.heading, part: curves(comparison, inner, curveHeight(labels.length)) },
  };
}

export function comparisons({ panels, legend: names }: Comparisons, width: number): Part[] {
  const across = Math.max(Math.floor(width / (PANEL.leastWidth + PANEL.gutter)), 1);
  const key = names
    ? [
        legend(
          [
            [names[0], COLORS.back],
            [names[1], COLORS.accent],
          ],
          width,
        ),
      ]
    : [];
  if (panels.length === 1) return [...key, panel(panels[0], width, 0)];
  return [...key, ...panels.map((each) => panel(each, Math.floor(width / across), PANEL.gutter))];
}

/** One panel as a figure of its own, for a page that lays panels out itself. */
export function panelFigure(panel: Comparison): Figure {
  return { chart: "comparisons", title: panel.axis.column, subtitle: panel.note, panels: [panel] };
}
