import * as Plot from "@observablehq/plot";
import { cumsum, extent } from "d3-array";
import { format } from "d3-format";
import type { Strips, Waterfall } from "../figure.js";
import { COLORS, fitted, labelRoom, legend, type Part, plain } from "./style.js";

const AXIS_ROOM = 42;
const GOLDEN_RATIO = 0.618034;

/** Lines with a label on the left and a note on the right, over one scale of numbers. */
function lines(
  rows: { label: string; note: string }[],
  box: { width: number; pitch: number; scale: string; values: Iterable<number> },
  marks: Plot.Markish[],
): Part {
  const { width, pitch } = box;
  const room = (key: "label" | "note", share: number): number =>
    labelRoom(
      rows.map((row) => row[key]),
      share * width,
    );
  const [left, right] = [room("label", 0.33), room("note", 0.25)];
  const y = (_: unknown, row: number): number => row;
  return {
    width,
    height: rows.length * pitch + AXIS_ROOM,
    marginTop: 0,
    marginBottom: AXIS_ROOM,
    marginLeft: left + 10,
    marginRight: right + 10,
    x: {
      domain: extent(box.values) as [number, number],
      inset: 6,
      grid: true,
      label: fitted(box.scale, width - left - right),
      labelAnchor: "center",
      labelArrow: "none",
      labelOffset: 36,
    },
    y: { domain: [rows.length - 0.5, -0.5], axis: null },
    marks: [
      ...marks,
      Plot.text(rows, {
        y,
        frameAnchor: "left",
        textAnchor: "end",
        dx: -8,
        text: ({ label }) => fitted(label, left),
        title: ({ label }) => plain(label),
      }),
      Plot.text(rows, {
        y,
        frameAnchor: "right",
        textAnchor: "start",
        dx: 8,
        text: ({ note }) => fitted(note, right),
        fill: COLORS.muted,
      }),
    ],
  };
}

export function waterfall({ baseline, steps, ends, scale }: Waterfall, width: number): Part[] {
  const levels = cumsum([baseline, ...steps.map(({ change }) => change)]);
  const last = steps.length;
  const [low = 0, high = 0] = extent(levels);
  // Three digits of the whole span, in every figure alike.
  const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(high - low || 1)), 0), 12);
  const endOf = (level: number, gloss: string | null): string =>
    format(`,.${decimals}f`)(level) + (gloss ? ` (${gloss})` : "");
  const rows = [
    { label: "Nothing known", note: endOf(baseline, ends[0]) },
    ...steps.map(({ label, change }) => ({ label, note: format(`+,.${decimals}f`)(change) })),
    { label: "Prediction", note: endOf(levels[last], ends[1]) },
  ];
  const marks = [
    Plot.ruleX(levels, {
      x: Number,
      y1: (_, at) => at,
      y2: (_, at) => at + 1,
      stroke: COLORS.muted,
    }),
    Plot.rect(steps, {
      x1: (_, at) => levels[at],
      x2: (_, at) => levels[at + 1],
      y1: (_, at) => at + 0.68,
      y2: (_, at) => at + 1.32,
      fill: ({ change }) => (change > 0 ? COLORS.warm : COLORS.accent),
    }),
    Plot.dot(
      [
        [baseline, 0],
        [levels[last], last + 1],
      ],
      { r: 4, fill: COLORS.ink },
    ),
  ];
  return [lines(rows, { width, pitch: 26, scale, values: levels }, marks)];
}

export function strips({ strips, scale }: Strips, width: number): Part[] {
  const dots = strips.flatMap((strip, row) =>
    // Multiples of the golden ratio scatter the dots evenly across their strip.
    strip.dots.map((dot, at) => ({ ...dot, y: row + 0.6 * (((at * GOLDEN_RATIO) % 1) - 0.5) })),
  );
  const dotsOf = (own: typeof dots, fill: string): Plot.Markish =>
    Plot.dot(own, { x: "change", y: "y", r: 2.4, fill, fillOpacity: 0.75 });
  const ranked = dots.filter(({ rank }) => rank !== null);
  const labelled = dots.filter(({ rank }) => rank === null);
  const part = lines(
    strips.map(({ column, note }) => ({ label: column, note })),
    { width, pitch: 32, scale, values: [0, ...dots.map(({ change }) => change)] },
    [
      Plot.ruleX([0], { stroke: COLORS.muted }),
      dotsOf(labelled, COLORS.muted),
      dotsOf(ranked, "rank"),
    ],
  );
  const range = [COLORS.accent, COLORS.back, COLORS.warm];
  const entries: [string, string][] = [
    ["low value", COLORS.accent],
    ["high value", COLORS.warm],
    ["category", COLORS.muted],
  ];
  return [
    legend(entries.slice(ranked.length > 0 ? 0 : 2, labelled.length > 0 ? 3 : 2), width),
    { ...part, color: { type: "linear", domain: [0, 0.5, 1], range } },
  ];
}
