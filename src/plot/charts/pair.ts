import * as Plot from "@observablehq/plot";
import { max, sum } from "d3-array";
import { chance, whole } from "../../common/wording.js";
import type { Crosstab, Ridges, Scatter } from "../figure.js";
import { axisLabel, binsOf, GRID, placeOn, scaleOf, stepsOf, ticksOf } from "./axes.js";
import {
  COLORS,
  fitted,
  freeform,
  heatScale,
  labelRoom,
  type Part,
  plain,
  textAt,
} from "./style.js";

/** Contours, in multiples of an even spread. They grow apart, so that a spike hides no other mass. */
const DENSITIES = [0.4, 0.9, 1.6, 2.5, 3.7, 5.3, 8, 13, 24, 50];
const NAME = { fill: COLORS.muted, fontWeight: 600 };

export function scatter({ x, y, real, simulated }: Scatter, width: number): Part[] {
  const height = Math.round(Math.min(0.9 * width, 540));
  const place = {
    x: ([number]: number[]) => placeOn(x, number),
    y: ([, number]: number[]) => placeOn(y, number),
  };
  // Plot counts density in points for each 100 square pixels.
  const marks = [
    Plot.axisX({
      ...ticksOf(x, width - 70),
      label: fitted(axisLabel(x), width - 70),
      labelAnchor: "center",
    }),
    Plot.axisY({ ...ticksOf(y, height), label: fitted(axisLabel(y), width) }),
    Plot.density(simulated, {
      ...place,
      bandwidth: width / 55,
      thresholds: DENSITIES.map((times) => (times * 100 * simulated.length) / (width * height)),
      fill: COLORS.accent,
      fillOpacity: 0.085,
      clip: true,
    }),
    Plot.dot(real, {
      ...place,
      r: real.length > 400 ? 1.4 : 1.9,
      fill: COLORS.ink,
      fillOpacity: 0.55,
    }),
    Plot.frame({ stroke: COLORS.rule }),
  ];
  const margins = { marginLeft: 52, marginTop: 26, marginRight: 14, marginBottom: 46 };
  return [{ width, height, ...margins, inset: 14, x: scaleOf(x), y: scaleOf(y), marks }];
}

export function ridges({ x, by, ridges }: Ridges, width: number): Part[] {
  const room = labelRoom(
    ridges.map(({ label }) => label),
    0.32 * width,
  );
  const pitch = ridges.length > 4 ? 48 : 80;
  const [low, high] = [x.edges[0], x.edges[x.edges.length - 1]];
  const marks = ridges.map(({ label, bins, real }, at) => {
    const steps = stepsOf(binsOf(x, bins));
    // Each ridge fills its row, but only as far as its label has numbers at all.
    const peak = (max(steps, ([, height]) => height) ?? 0) / sum(bins) || 1;
    const base = at + 0.8;
    const shape = { x: "0", y: ([, height]: number[]) => base - (0.72 * height) / peak };
    return [
      Plot.areaY(steps, { x: "0", y1: base, y2: shape.y, fill: COLORS.accent, fillOpacity: 0.22 }),
      Plot.line(steps, { ...shape, stroke: COLORS.accent, strokeWidth: 1.25 }),
      Plot.ruleX(
        real.filter((number) => number >= low && number <= high),
        {
          x: (number) => placeOn(x, number),
          y1: base + 0.03,
          y2: base + 0.15,
          stroke: COLORS.ink,
          strokeOpacity: 0.4,
        },
      ),
      Plot.text([label], {
        y: at + 0.62,
        text: () => fitted(label, room),
        title: plain,
        frameAnchor: "left",
        textAnchor: "end",
        dx: -8,
      }),
    ];
  });
  const ticks = ticksOf(x, width - room);
  return [
    freeform(width, 20, [textAt(fitted(by, width), 0, 10, NAME)]),
    {
      width,
      height: ridges.length * pitch + 46,
      marginLeft: room + 10,
      marginTop: 0,
      marginRight: 14,
      marginBottom: 46,
      x: scaleOf(x),
      y: { axis: null, domain: [ridges.length, 0] },
      marks: [
        Plot.gridX({ ...GRID, ticks: ticks.ticks }),
        Plot.axisX({ ...ticks, label: fitted(axisLabel(x), width - room), labelAnchor: "center" }),
        marks,
      ],
    },
  ];
}

export function crosstab({ x, by, rows }: Crosstab, width: number): Part[] {
  const room = labelRoom([by, ...rows.map(({ label }) => label)], 0.3 * width);
  const left = room + 10;
  const isSlanted =
    labelRoom(x.labels, width) > Math.min((width - left) / x.labels.length, 130) - 4;
  const nameRoom = labelRoom(x.labels, 110);
  const across = Math.min((width - left - (isSlanted ? 0.4 * nameRoom : 0)) / x.labels.length, 130);
  const [top, down] = [isSlanted ? 34 + 0.84 * nameRoom : 44, rows.length > 4 ? 40 : 64];
  const cells = rows.flatMap(({ shares, counts }, row) =>
    shares.map((share, at) => ({
      share,
      count: counts.at(at),
      x: left + (at + 0.5) * across,
      y: top + (row + 0.5) * down,
    })),
  );
  type Cell = (typeof cells)[number];
  const inCell = {
    x: "x",
    y: "y",
    fill: { value: ({ share }: Cell) => (share > 0.58 ? "#fff" : COLORS.ink), scale: null },
  };
  const marks = [
    textAt(fitted(x.column, width - left), left, 10, NAME),
    textAt(fitted(by, room), room, top - 12, { ...NAME, textAnchor: "end" }),
    Plot.text(x.labels, {
      x: (_, at) => left + (at + 0.5) * across,
      y: top - (isSlanted ? 6 : 12),
      text: (label) => fitted(label, isSlanted ? nameRoom : across),
      title: plain,
      ...(isSlanted && { rotate: -55, textAnchor: "start" }),
    }),
    Plot.text(rows, {
      x: room,
      y: (_, row) => top + (row + 0.5) * down,
      text: ({ label }) => fitted(label, room),
      title: ({ label }) => plain(label),
      textAnchor: "end",
    }),
    Plot.rect(cells, {
      x1: (cell) => cell.x - across / 2,
      x2: (cell) => cell.x + across / 2,
      y1: (cell) => cell.y - down / 2,
      y2: (cell) => cell.y + down / 2,
      fill: "share",
      inset: 1,
      r: 3,
    }),
    Plot.text(cells, {
      ...inCell,
      text: ({ share }) => chance(share),
      dy: -6,
      fontWeight: 600,
      fontSize: across < 40 ? 9.5 : 12,
    }),
    Plot.text(cells, {
      ...inCell,
      text: ({ count }) => (count === undefined ? "" : whole(count)),
      dy: 8,
      fontSize: 9.5,
      fillOpacity: 0.8,
    }),
  ];
  return [{ ...freeform(width, top + rows.length * down + 4, marks), color: heatScale([0, 1]) }];
}
