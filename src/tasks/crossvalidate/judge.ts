import type { FeatureRow } from "../../model/feature-table.js";
import type { Forecast } from "../../preql/forecast.js";
import { medianOf, type Tally } from "../../preql/tally.js";
import type { ColumnCodec, NumericPart, Target, Value } from "../../schema/codec.js";

/** How one held-out cell was predicted. */
export interface HeldOutScore {
  error: number;
  /** The error of the training median or mode. */
  baseline: number;
  /** 1 when the 90% interval holds the value; absent where values have no order. */
  covered?: number;
}

/** Gives nothing for a cell that the column's measure does not apply to. */
export type Judge = (forecast: Forecast, truth: FeatureRow) => HeldOutScore | undefined;

export type Measure = "absolute error" | "share wrong" | "wrong words";

export function measureOf(column: ColumnCodec): Measure {
  const { numeric, words } = column.target();
  return numeric ? "absolute error" : words ? "wrong words" : "share wrong";
}

function coverage(low: number, truth: number, high: number): number | undefined {
  return Number.isNaN(low + truth + high) ? undefined : Number(low <= truth && truth <= high);
}

/** On the cells that hold a number or a date. */
function numberJudge(column: ColumnCodec, numeric: NumericPart, training: Tally): Judge {
  const median = medianOf(training.ordered) ?? 0;
  const numberIn = (row: FeatureRow): number => {
    const number = numeric.offset + numeric.scale * row[numeric.featureId];
    return Number.isNaN(number) && column.decode(row) === 0 ? 0 : number;
  };
  return (forecast, truth) => {
    const number = numberIn(truth);
    if (Number.isNaN(number)) return undefined;
    // Through the features, so that the ends and the truth are rounded in the same way.
    const row = truth.slice();
    const [guess, low, high] = [forecast.quantile(0.5), ...forecast.interval()].map((value) => {
      column.encode(value, row);
      return numberIn(row);
    });
    return {
      error: Math.abs(guess - number),
      baseline: Math.abs(median - number),
      covered: coverage(low, number, high),
    };
  };
}

function levelJudge(column: ColumnCodec, { outcomes }: Target, training: Tally): Judge {
  const [[mode] = []] = [...training.outcomes].sort((a, b) => b[1] - a[1]);
  const ranks = new Map(outcomes.map(({ value, position }) => [value, position]));
  const rankOf = (value: Value): number => ranks.get(value) ?? NaN;
  return (forecast, truth) => {
    const value = column.decode(truth);
    const [low, high] = forecast.interval().map(rankOf);
    return {
      error: Number(forecast.predict().value !== value),
      baseline: Number(mode !== value),
      covered: coverage(low, rankOf(value), high),
    };
  };
}

/** Counts the known words that are wrongly put in or left out. */
function wordJudge({ gate, list }: NonNullable<Target["words"]>, training: Tally): Judge {
  return ({ words }, truth) => {
    if (!words || gate.some(({ featureId, value }) => truth[featureId] !== value)) return undefined;
    const mistakes = (chanceOf: (word: string, at: number) => number): number =>
      list.filter(
        ({ word, featureId }, at) => chanceOf(word, at) > 0.5 !== (truth[featureId] === 1),
      ).length;
    return {
      error: mistakes((_, at) => words.list[at].probability),
      baseline: mistakes((word) => (training.words.get(word) ?? 0) / training.texts),
    };
  };
}

export function judgeOf(column: ColumnCodec, training: Tally): Judge {
  const target = column.target();
  if (target.numeric) return numberJudge(column, target.numeric, training);
  return target.words ? wordJudge(target.words, training) : levelJudge(column, target, training);
}
