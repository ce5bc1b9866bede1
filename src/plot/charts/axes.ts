import * as Plot from "@observablehq/plot";
import { pairs, ticks } from "d3-array";
import { format } from "d3-format";
import { DAY } from "../../common/time.js";
import type { ColumnAxis } from "../figure.js";
import { COLORS, labelRoom } from "./style.js";

export const QUIET_AXIS = { tickSize: 3, color: COLORS.muted, labelArrow: "none" } as const;
export const GRID = { stroke: COLORS.rule, strokeOpacity: 0.7 };

/** Short, with no separator in a year and no exponent for everyday sizes. */
export function tickText(number: number): string {
  const size = Math.abs(number);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return format(".3~e")(number);
  return size >= 10_000 ? format(".15~s")(number).replace("G", "B") : format(".10~r")(number);
}

/** Where a column's number lies on its scale. */
export const placeOn = ({ type }: ColumnAxis, number: number): number =>
  type === "date" ? number * DAY : number;

export function scaleOf(axis: ColumnAxis): Plot.ScaleOptions {
  const { type, edges } = axis;
  const domain = [edges[0], edges[edges.length - 1]].map((edge) => placeOn(axis, edge));
  return { type: type === "date" ? "utc" : type, domain };
}

function logTicks(low: number, high: number, most: number): number[] {
  const powers = ticks(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)), 400).filter(
    Number.isInteger,
  );
  const choices = [[1, 2, 5], [1, 3], [1]].map((leads) =>
    powers
      .flatMap((power) => leads.map((lead) => Number(`${lead}e${power}`)))
      .filter((tick) => tick >= low && tick <= high),
  );
  const stride = Math.ceil(choices[2].length / most);
  return (
    choices.find(({ length }) => length <= most) ?? choices[2].filter((_, at) => at % stride === 0)
  );
}

/** The ticks of a column's numbers, for a scale of this many pixels. */
export function ticksOf(
  { type, edges, isPercent, unit }: ColumnAxis,
  length: number,
): Plot.AxisOptions {
  const count = Math.max(Math.floor(length / 75), 2);
  if (type === "date") return { ...QUIET_AXIS, ticks: count, ...(unit && { tickFormat: "%H:%M" }) };
  const { size = 1 } = unit ?? {};
  const [low, high] = [edges[0] / size, edges[edges.length - 1] / size];
  const isWhole = size === 1 && edges.every((edge) => Math.abs(edge % 1) === 0.5);
  const even = ticks(low, high, count + 1).filter((tick) => !isWhole || Number.isInteger(tick));
  const all = type === "log" ? logTicks(low, high, count + 2) : even;
  const tickFormat = isPercent ? format(".10~p") : tickText;
  const stride = Math.ceil((all.length * (labelRoom(all.map(tickFormat), length) + 8)) / length);
  return {
    ...QUIET_AXIS,
    ticks: all.filter((_, at) => at % stride === stride >> 1).map((tick) => tick * size),
    tickFormat: (tick: number) => tickFormat(tick / size),
  };
}

export interface Bin {
  x1: number;
  x2: number;
  x: number;
  height: number;
}

/** Heights are densities along the scale as it is drawn, so that areas are probabilities. */
export function binsOf(axis: ColumnAxis, shares: number[]): Bin[] {
  const isLog = axis.type === "log";
  return pairs(axis.edges).map(([low, high], at) => ({
    x1: placeOn(axis, low),
    x2: placeOn(axis, high),
    x: placeOn(axis, isLog ? Math.sqrt(low * high) : (low + high) / 2),
    height: shares[at] / (isLog ? Math.log(high / low) : high - low),
  }));
}

/** The corners of a histogram's outline. */
export function stepsOf(bins: Bin[]): [x: number, height: number][] {
  const corners = bins.flatMap(({ x1, x2, height }): [number, number][] => [
    [x1, height],
    [x2, height],
  ]);
  return [[bins[0].x1, 0], ...corners, [bins[bins.length - 1].x2, 0]];
}

/** A filled outline through these points. */
export function silhouette(
  points: [number, number][],
  color: string,
  fillOpacity: number,
  strokeWidth = 0,
): Plot.Markish {
  return [
    Plot.areaY(points, { x: "0", y1: 0, y2: "1", fill: color, fillOpacity }),
    strokeWidth > 0 ? Plot.line(points, { stroke: color, strokeWidth }) : null,
  ];
}

export function axisLabel({ column, type, unit }: ColumnAxis): string {
  const notes = [unit?.name, type === "log" && "log scale"].filter(Boolean);
  return notes.length > 0 ? `${column} (${notes.join(", ")})` : column;
}
