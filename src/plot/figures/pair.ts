import { sum } from "d3-array";
import { LoomError } from "../../common/errors.js";
import { whole } from "../../common/wording.js";
import type { FeatureRow } from "../../model/feature-table.js";
import type { Context } from "../../preql/context.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Crosstab, Ridges, Scatter } from "../figure.js";
import { Binning } from "./binning.js";
import type { Plotter } from "./plotter.js";
import { readerOf, realRows, simulatedRows } from "../../preql/compare/rows.js";
import { spreadOfRows } from "./spread.js";

const [REAL_ROWS, DRAWS] = [10_000, 20_000];
/** More marks than this only slow the drawing. */
const [DOTS, CONTOUR_DRAWS, TICKS] = [1000, 5000, 150];
const RESOLUTION = { labels: 8, bins: 40 };

interface Side {
  column: ColumnCodec;
  binning: Binning;
  /** Whether it is drawn by its numbers, or else by its labels. */
  isNumeric: boolean;
  numberOf(row: FeatureRow): number | undefined;
  placesOf(row: FeatureRow): number[];
}

interface Rows {
  real: FeatureRow[];
  simulated: FeatureRow[];
}

function sideOf(context: Context, column: ColumnCodec, real: FeatureRow[]): Side {
  const read = readerOf(context, column);
  const spread = spreadOfRows(context, column, real);
  const binning = new Binning(context, column, [spread], RESOLUTION);
  return {
    column,
    binning,
    isNumeric: spread.numbers !== undefined,
    numberOf: (row) => read(row)?.number,
    placesOf: (row) => binning.placesOf(read(row)?.values ?? []),
  };
}

function thinned<Item>(items: Item[], most: number): Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, at) => at % stride === 0);
}

function scatterOf(x: Side, y: Side, { real, simulated }: Rows): Scatter {
  const inView = ({ binning: { axis }, numberOf }: Side, row: FeatureRow): number[] =>
    [numberOf(row) ?? NaN].filter(
      (number) => number >= axis.edges[0] && number <= (axis.edges.at(-1) ?? NaN),
    );
  const pointsOf = (rows: FeatureRow[]): [number, number][] =>
    rows
      .map((row) => [...inView(x, row), ...inView(y, row)])
      .filter((point): point is [number, number] => point.length === 2);
  return {
    chart: "scatter",
    x: x.binning.axis,
    y: y.binning.axis,
    real: thinned(pointsOf(real), DOTS),
    simulated: thinned(pointsOf(simulated), CONTOUR_DRAWS),
  };
}

function byLabel(by: Side, { real, simulated }: Rows): (Rows & { label: string })[] {
  const split = (rows: FeatureRow[]): FeatureRow[][] => {
    const parts = by.binning.axis.labels.map((): FeatureRow[] => []);
    for (const row of rows) for (const place of by.placesOf(row)) parts[place].push(row);
    return parts;
  };
  const [reals, simulations] = [split(real), split(simulated)];
  return by.binning.axis.labels.map((label, place) => ({
    label,
    real: reals[place],
    simulated: simulations[place],
  }));
}

function ridgesOf(context: Context, x: Side, by: Side, rows: Rows): Ridges {
  const ridges = byLabel(by, rows).map(({ label, real, simulated }) => ({
    label,
    bins: x.binning.sharesOf(spreadOfRows(context, x.column, simulated)).bins,
    real: thinned(
      real.flatMap((row) => x.numberOf(row) ?? []),
      TICKS,
    ),
  }));
  return { chart: "ridges", x: x.binning.axis, by: by.column.name, ridges };
}

function crosstabOf(context: Context, x: Side, by: Side, all: Rows): Crosstab {
  const rows = byLabel(by, all).map(({ label, real, simulated }) => ({
    label,
    shares: x.binning.sharesOf(spreadOfRows(context, x.column, simulated)).labels,
    counts: (all.real.length > 0 ? x.binning.axis.labels : []).map((_, place) =>
      sum(real, (row) => Number(x.placesOf(row).includes(place))),
    ),
  }));
  return { chart: "crosstab", x: x.binning.axis, by: by.column.name, rows };
}

/** A scale of numbers has no place for a spike at zero, a label or a missing value. */
function omissionOf({ binning: { axis } }: Side): string {
  return axis.labels.length > 0 ? ` Not shown: ${axis.column} = ${axis.labels.join(", ")}.` : "";
}

export const pair: Plotter<"pair"> = (context, { columns, seed }) => {
  if (columns.length !== 2) throw new LoomError("Name two different columns for a pair.");
  const hasRows = context.session.has("rows");
  const real = hasRows ? realRows(context, REAL_ROWS) : [];
  const rows = { real, simulated: simulatedRows(context, columns, DRAWS, seed) };
  const [first, second] = columns.map((column) =>
    sideOf(context, column, hasRows ? real : rows.simulated),
  );
  const ofRows = (text: string): string => (hasRows ? text : "");
  const title = `${first.column.name} and ${second.column.name}`;
  if (first.isNumeric && second.isNumeric) {
    const subtitle = `Shading is the model's density${ofRows(", and dots are real rows")}.${omissionOf(first)}${omissionOf(second)}`;
    return { ...scatterOf(first, second, rows), title, subtitle };
  }
  const [by, x] = first.isNumeric ? [second, first] : [first, second];
  if (x.isNumeric) {
    const subtitle = `Shapes are the model's distributions${ofRows(", and ticks are real rows")}.${omissionOf(x)}`;
    return { ...ridgesOf(context, x, by, rows), title, subtitle };
  }
  const rowCount = hasRows ? context.dataset.rowCount : 0;
  const counted =
    real.length === rowCount ? "real rows" : `${whole(real.length)} rows spread through the table`;
  const subtitle = `Along each row, the model's probabilities${ofRows(`, over counts of ${counted}`)}.`;
  return { ...crosstabOf(context, x, by, rows), title, subtitle };
};
