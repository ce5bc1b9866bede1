import { sum } from "../common/numbers.js";
import type { FeatureRow } from "../model/feature-table.js";
import type { Conditional, Distribution } from "../model/predictive/types.js";
import type { ColumnCodec, FeatureCell, Outcome, Target, Value } from "../schema/codec.js";
import { Curve } from "./curve.js";
import type { Given } from "./given.js";

export type PointEstimate = "median" | "mean" | "mode";

export interface Chance extends Omit<Outcome, "cells"> {
  probability: number;
}

interface Predicted {
  value: Value;
  /** Null for a number, which has a density instead. */
  probability: number | null;
}

function likeliest(chances: Chance[], counts?: (chance: Chance) => boolean): Chance | undefined {
  let best: Chance | undefined;
  for (const chance of chances)
    if (chance.probability > (best?.probability ?? 0) && (counts?.(chance) ?? true)) best = chance;
  return best;
}

/** `gate` is the probability of all its cells but the last, whose feature then has `byCode`. */
function chanceOf(
  { value, cells, position, unseen }: Outcome,
  gate: number,
  byCode?: readonly number[],
): Chance {
  const code = cells[cells.length - 1].value;
  const probability = byCode ? gate * byCode[Math.min(code, byCode.length - 1)] : 0;
  return { value, position, unseen, probability };
}

/** A date is told by its gap to a given date, provided that its limits bear on that gap too. */
export function targetOf(column: ColumnCodec, given: Given, known = given.values): Target {
  given.checkTarget(column);
  return column.target(given.limited.includes(column) ? given.values : known);
}

/**
 * The distribution of one column of any type, in the user's terms. It has values with
 * probabilities of their own (levels, labels, zero, missing), and a curve or words beside them.
 */
export class Forecast {
  readonly chances: Chance[];
  /** The column's numbers or dates, and the probability that it has one. */
  readonly curve?: Curve;
  /** Text and tags: the probability that there is a text, and then that it has each word. */
  readonly words?: { probability: number; list: { word: string; probability: number }[] };

  /** The one marginal that holds all of the above, where there is one. */
  readonly sole?: Distribution;
  private knownSpikes?: Chance[];

  /** `target` is `column.target(row)` for a row of known values, or `targetOf` for conditions. */
  constructor(
    readonly column: ColumnCodec,
    private readonly conditional: Conditional,
    protected readonly target: Target = column.target(),
  ) {
    const { outcomes, numeric, words } = target;
    if (column.featureIds.length === 1 && !numeric && !words) {
      this.sole = conditional.distribution(column.featureIds[0]);
      const { probabilities } = this.sole;
      this.chances = outcomes.map((outcome) => chanceOf(outcome, 1, probabilities));
      return;
    }
    this.chances = this.chancesOf(outcomes);
    const { probability, inside } = this.through(numeric?.gate ?? words?.gate ?? []);
    if (numeric && inside) this.curve = new Curve(numeric, inside, probability);
    if (outcomes.length === 0) this.sole = this.curve;
    if (!words) return;
    const list = words.list.map(({ word, featureId }) => ({
      word,
      probability: inside?.distribution(featureId).probabilities?.[1] ?? 0,
    }));
    this.words = { probability, list };
  }

  /** The same column in each sample alone. */
  bySample(): Forecast[] {
    return Array.from(
      this.conditional.sampleWeights,
      (_, sample) => new Forecast(this.column, this.conditional.inSample(sample), this.target),
    );
  }

  /**
   * The most probable label, unless the ordered values (or the texts) are together more probable;
   * then their median, mean or mode. A level that training lacked has no name to predict.
   */
  predict(estimate: PointEstimate = "median"): Predicted {
    const label = likeliest(
      this.chances,
      ({ position, unseen }) => position === undefined && !unseen,
    );
    const rest = this.orderedProbability() + (this.words?.probability ?? 0);
    if (rest <= (label?.probability ?? 0)) {
      const { value = null, probability = null } = label ?? likeliest(this.chances) ?? {};
      return { value, probability };
    }
    if (this.words) return { value: this.likelyText(), probability: null };
    const value = this.estimate(estimate);
    const chance = this.spikes().find((spike) => spike.value === value);
    return { value, probability: chance?.probability ?? null };
  }

  /** The log probability, or density, of the value that is encoded in `row`. */
  logProbability(row: FeatureRow): number {
    const { curve } = this;
    const number = curve?.numberIn(row) ?? NaN;
    if (curve && !Number.isNaN(number))
      return Math.log(curve.probability) + curve.logDensity(number);
    const cells = this.column.featureIds.map((featureId) => ({ featureId, value: row[featureId] }));
    return this.conditional.logProbability({ values: this.rowOf(cells) });
  }

  /** The central interval of the ordered values; null at both ends where there are none. */
  interval(level = 0.9): [low: Value, high: Value] {
    return [this.quantile((1 - level) / 2), this.quantile((1 + level) / 2)];
  }

  /** Among the ordered values: numbers, dates and the levels of an ordinal. */
  quantile(share: number): Value {
    const { curve } = this;
    let remaining = share * this.orderedProbability();
    const spikes = this.spikes();
    for (const { value, position = 0, probability } of spikes) {
      const below = curve ? curve.probability * curve.cdf(position) : 0;
      if (remaining < below) break;
      if (remaining <= below + probability) return value;
      remaining -= probability;
    }
    if (!curve) return spikes.at(-1)?.value ?? null;
    return curve.recorded(curve.quantile(Math.min(remaining / curve.probability, 1)));
  }

  /** The mean and variance of the column's numbers; absent for a column without any. */
  moments(): { mean: number; variance: number } | undefined {
    const { curve } = this;
    if (!this.target.numeric) return undefined;
    const parts = this.spikes().map(({ position = 0, probability }) => ({
      probability,
      mean: position,
      variance: 0,
    }));
    if (curve)
      parts.push({
        probability: curve.probability,
        mean: curve.mean(),
        variance: curve.variance(),
      });
    if (parts.length === 0) return undefined;
    const total = this.orderedProbability();
    const mean = sum(parts.map((part) => part.probability * part.mean)) / total;
    const spreads = parts.map(
      (part) => part.probability * (part.variance + (part.mean - mean) ** 2),
    );
    return { mean, variance: sum(spreads) / total };
  }

  private estimate(estimate: PointEstimate): Value {
    if (estimate === "mode") {
      const peak = this.curve?.peak();
      const spike = likeliest(this.spikes());
      return spike && spike.probability >= (peak?.probability ?? 0)
        ? spike.value
        : (peak?.value ?? null);
    }
    const mean = estimate === "mean" ? this.moments()?.mean : undefined;
    if (mean === undefined) return this.quantile(0.5);
    return this.target.numeric?.isDate ? this.target.numeric.valueOf(mean) : mean;
  }

  /** The ordered values that have probabilities of their own, lowest first. */
  private spikes(): Chance[] {
    return (this.knownSpikes ??= this.chances.filter(
      ({ position, probability }) => position !== undefined && probability > 0,
    ));
  }

  private orderedProbability(): number {
    return (
      sum(this.spikes().map(({ probability }) => probability)) + (this.curve?.probability ?? 0)
    );
  }

  private likelyText(): Value {
    const { gate = [], list = [] } = this.target.words ?? {};
    const row = this.rowOf(gate);
    list.forEach(
      ({ featureId }, at) => (row[featureId] = Math.round(this.words?.list[at].probability ?? 0)),
    );
    return this.column.decode(row);
  }

  private chancesOf(outcomes: Outcome[]): Chance[] {
    const byFeature = new Map<number, { gate: number; byCode?: readonly number[] }>();
    return outcomes.map((outcome) => {
      const { cells } = outcome;
      const { featureId } = cells[cells.length - 1];
      let levels = byFeature.get(featureId);
      if (!levels) {
        const { probability, inside } = this.through(cells.slice(0, -1));
        levels = { gate: probability, byCode: inside?.distribution(featureId).probabilities };
        byFeature.set(featureId, levels);
      }
      return chanceOf(outcome, levels.gate, levels.byCode);
    });
  }

  /** The probability that a gate is open, and the distribution of the row when it is. */
  private through(gate: FeatureCell[]): { probability: number; inside?: Conditional } {
    if (gate.length === 0) return { probability: 1, inside: this.conditional };
    const values = this.rowOf(gate);
    const probability = Math.exp(this.conditional.logProbability({ values }));
    return {
      probability,
      inside: probability > 0 ? this.conditional.given({ values }) : undefined,
    };
  }

  private rowOf(cells: FeatureCell[]): FeatureRow {
    const row = new Float64Array(this.conditional.features.length).fill(NaN);
    for (const { featureId, value } of cells) row[featureId] = value;
    return row;
  }
}
