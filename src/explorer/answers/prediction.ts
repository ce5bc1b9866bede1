import { mean, median, mode } from "d3-array";
import { readRow } from "../../model/feature-table.js";
import type { Figure } from "../../plot/figure.js";
import { Binning } from "../../plot/figures/binning.js";
import { contributionsFigure } from "../../plot/figures/contributions.js";
import { predictionText } from "../../plot/figures/predictions.js";
import { spreadOfForecast } from "../../plot/figures/spread.js";
import { realPositions } from "../../preql/compare/rows.js";
import type { Context } from "../../preql/context.js";
import { Given } from "../../preql/given.js";
import { positionReader } from "../../preql/positions.js";
import { type RowBatch, withoutColumn } from "../../preql/row-batch.js";
import { situationsOf } from "../../preql/rows/situations.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";

const ROWS_TRIED = 500;
/** Of fewer rows, a score would be mostly chance. */
const LEAST_ROWS = 20;

export interface ShownPrediction {
  text: string;
  distribution: Figure;
  /** Absent where nothing is known, and for a text. */
  reasons?: Figure;
}

/** What `predict` and `explain` say of one new row. */
export function predictionOf(
  context: Context,
  target: ColumnCodec,
  rows: RowBatch,
): ShownPrediction {
  const nothing = new Given(context.codec);
  const [situation] = situationsOf(context, withoutColumn(rows, target), nothing, [target]);
  const forecast = context.predictor.inSituation(target, situation, nothing);
  const [spread, text] = [spreadOfForecast(forecast), predictionText(forecast)];
  const binning = new Binning(context, target, [spread], { labels: 8, bins: 120 });
  const shares = { axis: binning.axis, mean: binning.sharesOf(spread), samples: [] };
  const isExplained =
    !forecast.words && context.codec.columns.some((column) => column.isObserved(situation.known));
  return {
    text,
    distribution: { chart: "predictive", title: target.name, subtitle: text, ...shares },
    reasons: isExplained ? contributionsFigure(context, rows, { target, seed: 0 }) : undefined,
  };
}

/** The model's figure, and that of always giving the commonest value or the median. */
type Scores = [model: number, constant: number];

export type Accuracy = { rows: number } & (
  { right: Scores } | { error: Scores; unit?: string; covered: number }
);

/** How well stored cells are predicted by what has not seen them. Null where that cannot be told. */
export function accuracyOf(context: Context, target: ColumnCodec): Accuracy | null {
  const { numeric, words } = context.session.targetOf(target);
  const [positionOf, blank] = [positionReader(target), context.codec.blankRow()];
  const table = context.dataset.table();
  const tried = realPositions(context, ROWS_TRIED)
    .map((row) => ({ row, cells: readRow(table, row) }))
    .filter(
      ({ cells }) => target.isObserved(cells) && !(numeric && Number.isNaN(positionOf(cells))),
    );
  if (words || tried.length < LEAST_ROWS) return null;
  const forecasts = tried.map(({ row }) => context.predictor.heldOut(target, row));
  const average = (each: (at: number) => number | boolean): number =>
    mean(tried, (_, at) => Number(each(at))) ?? NaN;
  if (!numeric) {
    const truths = tried.map(({ cells }) => target.format(target.decode(cells)));
    const commonest = mode(truths as never[]) as unknown;
    const isRight = (at: number): boolean =>
      target.format(forecasts[at].predict().value) === truths[at];
    return {
      rows: tried.length,
      right: [average(isRight), average((at) => truths[at] === commonest)],
    };
  }
  const truths = tried.map(({ cells }) => positionOf(cells));
  const placeOf = (value: Value): number => (target.encode(value, blank), positionOf(blank));
  const middle = median(truths) ?? NaN;
  return {
    rows: tried.length,
    error: [
      average((at) => Math.abs(placeOf(forecasts[at].quantile(0.5)) - truths[at])),
      average((at) => Math.abs(middle - truths[at])),
    ],
    unit: numeric.isDate ? "days" : numeric.unit,
    covered: average((at) => {
      const [low, high] = forecasts[at].interval().map(placeOf);
      return low <= truths[at] && truths[at] <= high;
    }),
  };
}
