import { greatest, least, mean, rank, rollups, sort, sum } from "d3-array";
import { LoomError } from "../../common/errors.js";
import { chance, counted } from "../../common/wording.js";
import { logistic } from "../../model/special.js";
import type { Context } from "../../preql/context.js";
import { positionReader } from "../../preql/positions.js";
import { idReader, type RowBatch } from "../../preql/row-batch.js";
import {
  type ContributionOptions,
  type ExplainedRow,
  explainedRows,
} from "../../preql/rows/contributions.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Figure, Strips, Waterfall } from "../figure.js";

const MOST_ROWS = 100;
const MOST_COLUMNS = 15;

const spelled = (column: ColumnCodec, { known }: ExplainedRow): string =>
  column.format(column.decode(known)) || "missing";

function stepsOf(row: ExplainedRow): Waterfall["steps"] {
  const steps = sort(row.contributions, ([, change]) => -Math.abs(change)).map(
    ([column, change]) => ({ label: `${column.name} = ${spelled(column, row)}`, change }),
  );
  if (steps.length <= MOST_COLUMNS) return steps;
  const rest = steps.splice(MOST_COLUMNS - 1);
  const change = sum(rest, (step) => step.change);
  return [...steps, { label: counted(rest.length, "other cell"), change }];
}

function stripOf(column: ColumnCodec, all: ExplainedRow[]): Strips["strips"][number] {
  const rows = all.filter(({ contributions }) => contributions.has(column));
  const changeOf = ({ contributions }: ExplainedRow): number => contributions.get(column) ?? 0;
  const positionOf = positionReader(column);
  const ranks = rank(rows.map(({ known }) => positionOf(known)));
  const top = greatest(ranks) || 1;
  const dots = rows.map((row, at) => ({
    change: changeOf(row),
    rank: Number.isNaN(ranks[at]) ? null : ranks[at] / top,
  }));
  // Labels have no colour, so those that push furthest each way are named.
  const labels = rollups(
    rows.filter((_, at) => dots[at].rank === null),
    (own) => mean(own, changeOf) ?? 0,
    (row) => spelled(column, row),
  );
  const [down, up] = [least, greatest].map((end) => end(labels, ([, change]) => change));
  const ends = [down && down[1] < 0 && `− ${down[0]}`, up && up[1] > 0 && `+ ${up[0]}`];
  const size = sum(dots, ({ change }) => Math.abs(change)) / all.length;
  return { column: column.name, size, note: ends.filter(Boolean).join(", "), dots };
}

/** A waterfall for one row, and for several a strip of dots for each column. */
export function contributionsFigure(
  context: Context,
  batch: RowBatch,
  options: ContributionOptions,
): Figure {
  const { target } = options;
  const total = batch.rows.length;
  if (total === 0) throw new LoomError("There are no rows to explain.");
  const [first] = explainedRows(context, { ...batch, rows: batch.rows.slice(0, 1) }, options);
  const { value, baseline, prediction } = first;
  const unit = target.target().numeric?.isDate ? "days" : `mean ${target.name}`;
  const event = `${target.name} = ${target.format(value ?? null) || "missing"}`;
  const scale = value === undefined ? unit : `log odds of ${event}`;
  if (total === 1) {
    const endOf = (output: number): string | undefined => {
      if (value !== undefined) return chance(logistic(output));
      const { numeric } = target.target();
      return numeric?.isDate ? target.format(numeric.valueOf(output)) : undefined;
    };
    return {
      chart: "waterfall",
      title: `What makes the prediction of ${value === undefined ? target.name : event}`,
      subtitle: `Row ${idReader(context, batch)(0)}. Each cell's contribution, from the prediction with nothing known to that with the whole row.`,
      scale,
      baseline,
      ends: [endOf(baseline) ?? null, endOf(prediction) ?? null],
      steps: stepsOf(first),
    };
  }

  const length = Math.min(total, MOST_ROWS);
  const placeOf = (at: number): number => Math.floor((at * total) / length);
  const rows = Array.from({ length }, (_, at) => batch.rows[placeOf(at)]);
  const spread = { ...batch, rows, locate: (at: number) => batch.locate(placeOf(at)) };
  // All rows share the first one's class, or their log odds would not compare.
  const explained = [...explainedRows(context, spread, { ...options, value })];
  const strips = context.codec.columns
    .map((column) => stripOf(column, explained))
    .filter(({ dots }) => dots.length > 0);
  const shown = length < total ? `${length} of ${counted(total, "row")}` : counted(total, "row");
  const cut = strips.length > MOST_COLUMNS ? ` The first ${MOST_COLUMNS} of ${strips.length}.` : "";
  return {
    chart: "strips",
    title: `What makes the predictions of ${value === undefined ? target.name : event}`,
    subtitle: `A dot is a cell's contribution, in ${shown}. Columns are in the order of their mean absolute contribution.${cut}`,
    scale,
    strips: sort(strips, ({ size }) => -size).slice(0, MOST_COLUMNS),
  };
}
