/**
 * A figure is the plain data of one chart. `figures/` works it out from a model, and `charts/`
 * draws it, in Node and in the browser alike.
 */
export type Figure = { title: string; subtitle: string } & Content;

export type Content =
  | Heatmap
  | Scatter
  | Ridges
  | Crosstab
  | PredictiveChart
  | Explanation
  | Waterfall
  | Strips
  | Histogram
  | Comparisons
  | Arrangement
  | Traces
  | AssociationPairs;

/** A date's number is its days since 1970. */
export type ScaleType = "linear" | "log" | "date";

/** How a column's values are cut up for drawing. */
export interface ColumnAxis {
  column: string;
  /** The values that have shares of their own: levels, words, zero, missing. */
  labels: string[];
  /** Of the bins of its numbers; empty where it has none. */
  edges: number[];
  type: ScaleType;
  isPercent: boolean;
  /** What the ticks count, and how many of the column's numbers make one. */
  unit?: { name: string; size: number };
}

/** Probabilities along an axis. Far tails are in no bin. */
export interface Shares {
  labels: number[];
  bins: number[];
}

export interface Heatmap {
  chart: "heatmap";
  /** In clustered order. */
  names: string[];
  values: (number | null)[][];
  /** The values that are drawn lightest and darkest. */
  domain: [number, number];
}

type Point = [x: number, y: number];

export interface Scatter {
  chart: "scatter";
  x: ColumnAxis;
  y: ColumnAxis;
  real: Point[];
  simulated: Point[];
}

/** Numbers, for each label of another column. */
export interface Ridges {
  chart: "ridges";
  x: ColumnAxis;
  by: string;
  ridges: { label: string; bins: number[]; real: number[] }[];
}

/** The probabilities of the labels of `x`, for each label of another column. */
export interface Crosstab {
  chart: "crosstab";
  x: ColumnAxis;
  by: string;
  rows: { label: string; shares: number[]; counts: number[] }[];
}

export interface PredictiveChart {
  chart: "predictive";
  axis: ColumnAxis;
  mean: Shares;
  samples: Shares[];
}

export interface Explanation {
  chart: "explanation";
  bars: { condition: string; shift: number; without: string }[];
}

/** One row's contributions, which lead from the baseline to its prediction. */
export interface Waterfall {
  chart: "waterfall";
  scale: string;
  baseline: number;
  /** What the baseline and the prediction stand for, where the scale is log odds or days. */
  ends: [string | null, string | null];
  steps: { label: string; change: number }[];
}

/** The contributions of many rows. `rank` places a cell among its column's, from 0 to 1. */
export interface Strips {
  chart: "strips";
  scale: string;
  strips: {
    column: string;
    /** The mean absolute contribution. */
    size: number;
    note: string;
    dots: { change: number; rank: number | null }[];
  }[];
}

export interface Histogram {
  chart: "histogram";
  label: string;
  edges: number[];
  series: { name: string; counts: number[] }[];
  /** Whether counts go on a logarithmic scale, on which a few outliers still show. */
  isLog: boolean;
}

export interface Comparison {
  axis: ColumnAxis;
  note: string;
  back: Shares;
  front: Shares;
  /** The total variation between the two, over the axis. */
  distance: number;
}

export interface Comparisons {
  chart: "comparisons";
  /** The names of the two series; without them, no legend. */
  legend?: [back: string, front: string];
  panels: Comparison[];
}

export interface KindBlock {
  columns: { name: string; isOrdered: boolean }[];
  groupCount: number;
  /** A cell is a rank from 0 to 1 in an ordered column, and otherwise the place of its level. */
  rows: { id: string; group: number; cells: (number | null)[] }[];
}

export interface Arrangement {
  chart: "arrangement";
  kinds: KindBlock[];
}

export interface Traces {
  chart: "traces";
  /** By share of the run, the score for each row placed, and whether all the rows are in for good. */
  samples: { sample: number; points: { x: number; y: number; isWhole: boolean }[] }[];
}

/** The association of each pair of columns, in real and in simulated rows. */
export interface AssociationPairs {
  chart: "agreement";
  pairs: { names: string; real: number; simulated: number }[];
}
