import { sum } from "../../common/numbers.js";
import { quote } from "../../common/wording.js";
import type { FeatureRow } from "../../model/feature-table.js";
import { Random } from "../../model/random.js";
import { logit } from "../../model/special.js";
import type { CellInput, ColumnCodec, Value } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import type { Context } from "../context.js";
import { FittedRange } from "../fitted-range.js";
import type { Forecast } from "../forecast.js";
import { Given } from "../given.js";
import { type RowBatch, withoutColumn } from "../row-batch.js";
import { quickMean } from "./quick-mean.js";
import { ShapleyDesign } from "./shapley.js";
import { situationsOf } from "./situations.js";

/** Keeps log odds finite: within ±27.6. */
const LEAST_PROBABILITY = 1e-12;

/** Exact up to 8 cells. */
const SUBSETS_PER_CELL = 32;

export interface ContributionOptions {
  target: ColumnCodec;
  value?: CellInput;
  subsets?: number;
  seed: number;
}

/** baseline + Σ contributions = prediction. */
export interface ExplainedRow {
  index: number;
  known: FeatureRow;
  /** The value whose log odds are explained; undefined where the mean is. */
  value: Value | undefined;
  baseline: number;
  prediction: number;
  /** Of the row's known cells. */
  contributions: Map<ColumnCodec, number>;
}

/** The log odds of a value, or without one the mean. */
function outputOf(forecast: Forecast, value: Value | undefined): number {
  if (value === undefined) return forecast.moments()?.mean ?? NaN;
  const own = forecast.chances.filter((chance) => chance.value === value);
  return logit(sum(own.map(({ probability }) => probability)), LEAST_PROBABILITY);
}

/** Chooses what is explained in a row: the named value, a number's mean, or else a class. */
function valueChooser(
  context: Context,
  { target, value }: ContributionOptions,
  marginal: Forecast,
): (forecast: Forecast) => Value | undefined {
  if (marginal.words)
    throw new CellError(
      target.name,
      "contributions explain a number, a date or a class, not words.",
    );
  if (value !== undefined) {
    const row = context.codec.blankRow();
    target.encode(value, row);
    const named = target.decode(row);
    if (marginal.chances.some((chance) => chance.value === named)) return () => named;
    const problem = `${quote(value)} is not a class, so it has no odds. Name no value, and the mean is explained.`;
    throw new CellError(target.name, problem);
  }
  if (marginal.moments()) return () => undefined;
  const classes = marginal.chances.filter(({ unseen }) => !unseen);
  if (classes.length !== 2) return (forecast) => forecast.predict("mode").value;
  // Of two classes the rarer is the event, and one scale for all rows lets them be compared.
  const rarer = classes[Number(classes[1].probability <= classes[0].probability)];
  return () => rarer.value;
}

/** Shares out the error of the quick means by size, so that a cell that says nothing stays at 0. */
function addingUpTo(total: number, values: number[]): number[] {
  const share = (total - sum(values)) / sum(values.map(Math.abs));
  return values.map((value) => (value === 0 ? 0 : value + share * Math.abs(value)));
}

/** Shapley values of each row's known cells, where a set of cells is worth the prediction from it alone. */
export function explainedRows(
  context: Context,
  batch: RowBatch,
  options: ContributionOptions,
): Iterable<ExplainedRow> {
  const { codec, predictor } = context;
  const { target, subsets, seed } = options;
  const nothing = new Given(codec);
  const marginal = predictor.given(target, nothing);
  const chooseValue = valueChooser(context, options, marginal);
  const ranges = FittedRange.of(codec.columns);
  const baselines = new Map<Value | undefined, number>();
  const designs: ShapleyDesign[] = [];

  function* rows(): Generator<ExplainedRow> {
    for (const situation of situationsOf(context, withoutColumn(batch, target), nothing)) {
      const { index, known } = situation;
      const forecast = predictor.inSituation(target, situation, nothing);
      const value = chooseValue(forecast);
      const prediction = outputOf(forecast, value);
      const baseline = baselines.get(value) ?? outputOf(marginal, value);
      baselines.set(value, baseline);
      const worth =
        value === undefined
          ? quickMean(marginal, forecast)
          : (each: Forecast): number => outputOf(each, value);
      const [least, most] = [worth(marginal), worth(forecast)];

      const near = known.slice();
      for (const range of ranges) range.bringIn(near);
      const cells = codec.columns.filter((column) => column.isObserved(near));
      const design = (designs[cells.length] ??= new ShapleyDesign(
        cells.length,
        subsets ?? SUBSETS_PER_CELL * cells.length,
        new Random(seed),
      ));
      const parts = design.subsets.map((subset) => {
        const [part, kept] = [near.slice(), new Set(subset)];
        cells.forEach((column, at) => kept.has(at) || column.encode(undefined, part));
        return part;
      });
      const gains = Array.from(
        predictor.inRows(target, parts, known),
        (each) => worth(each) - least,
      );
      const values = addingUpTo(prediction - baseline, design.valuesOf(gains, most - least));
      const contributions = new Map(cells.map((column, at) => [column, values[at]]));
      yield { index, known, value, baseline, prediction, contributions };
    }
  }
  return rows();
}
