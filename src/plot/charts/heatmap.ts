import * as Plot from "@observablehq/plot";
import { range } from "d3-array";
import type { Heatmap } from "../figure.js";
import { cellText, fixed } from "../format.js";
import {
  COLORS,
  fitted,
  FONT_SIZE,
  freeform,
  HEAT,
  heatScale,
  labelRoom,
  type Part,
  plain,
  textAt,
} from "./style.js";

const CELL = { least: 10, slanted: 18, numbered: 32, most: 68 };
/** Beyond this many names, tips would make up most of a file. */
const MOST_TIPPED = 40;
const GAP = 6;
const RAMP = { steps: 40, width: 160, height: 44 };

/** Where the cells lie within the chart, in pixels. */
export interface Grid {
  left: number;
  top: number;
  cell: number;
  fontSize: number;
  /** Whether the names above are slanted, or else upright. */
  isSlanted: boolean;
  right: number;
}

export function gridOf({ names }: Heatmap, width: number): Grid {
  const layoutAt = (fontSize: number, isSlanted: boolean): Grid => {
    const room = labelRoom(names, Math.min(Math.max(width / 4, 100), 190), fontSize);
    // A slanted name reaches beyond the last column by less, the further left it starts.
    const reaches = names.map(
      (name, at) => 0.58 * labelRoom([name], room) - (names.length - at - 0.8) * CELL.slanted,
    );
    const right = Math.ceil(Math.max(2, ...(isSlanted ? reaches : [])));
    const fit = Math.floor((2 * (width - room - GAP - right)) / names.length) / 2;
    const cell = Math.min(Math.max(fit, CELL.least), CELL.most);
    const top = GAP + 2 + Math.ceil(isSlanted ? 0.84 * room + 4 : room);
    return { left: room + GAP, top, cell, fontSize, isSlanted, right };
  };
  const roomy = layoutAt(FONT_SIZE, true);
  return roomy.cell >= CELL.slanted
    ? roomy
    : layoutAt(names.length * 14 < width - 120 ? FONT_SIZE : 9.5, false);
}

function ramp({ domain, values }: Heatmap, left: number, width: number): Part {
  const stride = RAMP.width / RAMP.steps;
  const start = Math.min(left, width - RAMP.width);
  const isExceeded = (end: number): boolean =>
    end > 0 && values.some((row) => row.some((value) => (value ?? 0) > end));
  const endText = (end: number): string =>
    cellText(Number(end.toPrecision(2))) + (isExceeded(end) ? " or more" : "");
  const marks = [
    Plot.rect(range(RAMP.steps), {
      x1: (step) => start + step * stride,
      x2: (step) => start + (step + 1) * stride,
      y1: 12,
      y2: 21,
      fill: (step) => step / (RAMP.steps - 1),
      shapeRendering: "crispEdges",
    }),
    textAt(endText(domain[0]), start, 32, { fill: COLORS.muted }),
    textAt(endText(domain[1]), start + RAMP.width, 32, { fill: COLORS.muted, textAnchor: "end" }),
  ];
  return { ...freeform(width, RAMP.height, marks), color: heatScale([0, 1]) };
}

export function heatmap(figure: Heatmap, width: number): Part[] {
  const { names, values, domain } = figure;
  const { left, top, cell, fontSize, isSlanted, right } = gridOf(figure, width);
  const side = names.length * cell;
  const depthOf = (value: number | null): number =>
    ((value ?? NaN) - domain[0]) / (domain[1] - domain[0]);
  const isLarge = names.length > MOST_TIPPED;
  const cells = values
    .flatMap((row, y) =>
      row.map((value, x) => ({ x: left + x * cell, y: top + y * cell, value, pair: [y, x] })),
    )
    .filter(({ value }) => !(isLarge && depthOf(value) < 0.02));
  type Cell = (typeof cells)[number];
  const label = {
    text: (name: string) => fitted(name, left - GAP, fontSize),
    title: plain,
    fontSize,
  };
  const middleOf = (start: number) => (_: string, at: number) => start + (at + 0.5) * cell;
  const marks = [
    isLarge
      ? Plot.rect([0], { x1: left, x2: left + side, y1: top, y2: top + side, fill: HEAT[0] })
      : null,
    Plot.rect(cells, {
      x1: "x",
      x2: ({ x }: Cell) => x + cell,
      y1: "y",
      y2: ({ y }: Cell) => y + cell,
      fill: ({ value }: Cell) => value ?? (domain[0] + domain[1]) / 2,
      fillOpacity: values.flat().includes(null) ? ({ value }: Cell) => Number(value !== null) : 1,
      ...(isLarge
        ? { shapeRendering: "crispEdges" }
        : {
            inset: cell < CELL.numbered ? 0.5 : 1,
            r: 2,
            title: ({ pair, value }: Cell) =>
              plain(
                `${pair.map((at) => names[at]).join(" and ")}: ${value === null ? "none" : fixed(value)}`,
              ),
          }),
    }),
    Plot.text(cell < CELL.numbered ? [] : cells.filter(({ value }) => value !== null), {
      x: ({ x }: Cell) => x + cell / 2,
      y: ({ y }: Cell) => y + cell / 2,
      text: ({ value }: Cell) => fixed(value ?? 0),
      fill: {
        value: ({ value }: Cell) => (depthOf(value) > 0.58 ? "#fff" : COLORS.ink),
        scale: null,
      },
      pointerEvents: "none",
    }),
    Plot.text(names, { ...label, x: left - GAP, y: middleOf(top), textAnchor: "end" }),
    Plot.text(names, {
      ...label,
      x: middleOf(left),
      y: top - GAP,
      textAnchor: "start",
      rotate: isSlanted ? -55 : -90,
    }),
  ];
  const chartWidth = Math.max(left + side + right, RAMP.width);
  return [
    {
      ...freeform(chartWidth, top + side, marks),
      color: heatScale(domain),
      opacity: { type: "identity" },
    },
    ramp(figure, left, Math.max(chartWidth, width)),
  ];
}
