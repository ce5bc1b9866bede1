import { sum } from "../../../common/numbers.js";
import type { FeatureRow } from "../../../model/feature-table.js";
import { clamp } from "../../../model/predictive/laws/numerics.js";
import type { ColumnCodec, Value } from "../../../schema/codec.js";
import type { Context } from "../../context.js";
import { positionReader } from "../../positions.js";
import { tallyOf } from "../../tally.js";

/** Of a column's levels, this many of the commonest enter regressions. */
const MOST_LEVELS = 20;
/** In standard deviations, so that one wild cell does not decide a slope. */
const FARTHEST = 5;

/** A column as a regression sees it. */
export interface Covariate {
  column: ColumnCodec;
  /** Its place in a row of covariates. */
  place: number;
  /** A level's indicator, and not a position. */
  isIndicator: boolean;
  /** Centred, in a row that has the column; NaN for a label where a position belongs. */
  of(row: FeatureRow): number;
}

/** Turns rows into numbers for regressions: standardized positions, and indicators of levels. */
export class Covariates {
  readonly all: Covariate[] = [];
  /** Each column's commonest values that have probabilities of their own, commonest first. */
  readonly levels = new Map<ColumnCodec, Value[]>();
  /** Gives a position in standard deviations from its column's mean. */
  readonly standardizers = new Map<ColumnCodec, (position: number) => number>();

  /** The least and the greatest position in each column. */
  readonly spans = new Map<ColumnCodec, [number, number]>();

  constructor(context: Context) {
    for (const column of context.codec.columns) this.add(context, column);
  }

  /** NaN where a column is unknown. */
  of(row: FeatureRow): Float32Array {
    const values = new Float32Array(this.all.length).fill(NaN);
    for (const { column, place, of } of this.all)
      if (column.isObserved(row)) values[place] = of(row);
    return values;
  }

  private add(context: Context, column: ColumnCodec): void {
    const { observed, outcomes, ordered } = tallyOf(context, column);
    const { points, amounts } = ordered;
    const average = (values: Float64Array): number =>
      sum(values.map((value, at) => value * amounts[at])) / sum(amounts);
    const mean = average(points);
    const deviation = Math.sqrt(average(points.map((point) => (point - mean) ** 2)));
    const standardized = (position: number): number =>
      clamp((position - mean) / deviation, -FARTHEST, FARTHEST);
    const commonest = [...outcomes].sort((a, b) => b[1] - a[1]).slice(0, MOST_LEVELS);
    this.standardizers.set(column, standardized);
    if (points.length > 0) this.spans.set(column, [points[0], points[points.length - 1]]);
    this.levels.set(
      column,
      commonest.map(([level]) => level),
    );

    const push = (isIndicator: boolean, of: Covariate["of"]): number =>
      this.all.push({ column, place: this.all.length, isIndicator, of });
    // One indicator says all about a column of two values.
    const isBinary = outcomes.size <= 2 && sum(outcomes.values()) > observed * (1 - 1e-9);
    for (const [level, amount] of commonest.slice(isBinary ? 1 : 0))
      push(true, (row) => Number(column.decode(row) === level) - amount / observed);
    const positionOf = positionReader(column);
    if (deviation > 0 && !isBinary) push(false, (row) => standardized(positionOf(row)));
  }
}
