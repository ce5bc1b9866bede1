/** One regression of a column's scores on the other columns, and the choice of its terms. */
import { sum } from "../../../common/numbers.js";
import { clamp } from "../../../model/predictive/laws/numerics.js";
import type { Random } from "../../../model/random.js";
import { highest } from "../chosen.js";
import type { Covariate } from "./covariates.js";
import { derivativesAt, IntervalRegression, type ScoreInterval } from "./interval-regression.js";

const MOST_TERMS = 50;
/** The Fisher information that each term needs: that of 12 numbers, 16 even choices or 4 rare events. */
const INFORMATION_PER_TERM = 4;
/** Products are sought among this many covariates. */
const MOST_FACTORS = 20;
const LARGEST_PRODUCT = 9;
/** A χ² statistic that passes 2 log(candidates) by this much is chance in under one search in 20. */
const SIGNIFICANCE_MARGIN = 4;

/** What a regression knows of a row. */
export interface RegressionRow {
  covariates: Float32Array;
  /** The forecast's standardized median, whose slope undoes the shrinking of a curved link; or 0. */
  median: number;
}

export interface Observation extends ScoreInterval, RegressionRow {
  /** By imputation, the row's ξ in the bootstrap. */
  multipliers: Float32Array;
}

/** A covariate or a product of two. It moves the score or, with `isScale`, stretches it. */
interface Term {
  first: Covariate;
  second?: Covariate;
  isScale?: boolean;
  /** Stands in where a covariate is unknown. */
  mean: number;
}

function centred({ first, second, mean }: Term, { covariates }: RegressionRow): number {
  const product = covariates[first.place] * (second ? covariates[second.place] : 1);
  return clamp(product, -LARGEST_PRODUCT, LARGEST_PRODUCT) - mean || 0;
}

/**
 * Every covariate if the observations can bear them all, since a weak link is lost by any test;
 * else those with the highest score statistics. Then products and scales: all if there is room, and
 * else those that are significant.
 */
function chooseTerms(
  observations: Observation[],
  covariates: Covariate[],
  isOrdered: boolean,
): Term[] {
  const slopes = observations.map((each) => derivativesAt(each));
  const information = sum(slopes.map(({ ee }, at) => observations[at].weight * ee));
  const room = Math.min(Math.floor(information / INFORMATION_PER_TERM), MOST_TERMS);
  const termOf = (parts: Omit<Term, "mean">): Term => {
    const term = { second: undefined, isScale: false, ...parts, mean: 0 };
    let [total, count] = [0, 0];
    for (const each of observations) {
      const value = centred(term, each);
      total += value;
      if (value !== 0) count++;
    }
    return { ...term, mean: total / count || 0 };
  };
  const statisticOf = (term: Term): number => {
    let [score, variance] = [0, 1];
    observations.forEach((each, at) => {
      const x = centred(term, each);
      score += each.weight * x * (term.isScale ? slopes[at].s : slopes[at].e);
      variance += each.weight * x * x * (term.isScale ? slopes[at].ss : slopes[at].ee);
    });
    return score ** 2 / variance;
  };
  const best = (terms: Term[], count: number, least = 0): Term[] => {
    if (count === 0) return [];
    const statistics = Float64Array.from(terms, statisticOf);
    const places = highest(statistics, count).filter((at) => statistics[at] >= least);
    return Array.from(places, (at) => terms[at]);
  };

  const linear = best(
    covariates.map((first) => termOf({ first })),
    room,
  );
  const left = room - linear.length;
  if (left === 0) return linear;
  const factors = linear.slice(0, MOST_FACTORS).map(({ first }) => first);
  const further = factors.flatMap((first, at) => [
    ...factors
      .slice(at)
      .filter(
        (second) => second.column !== first.column || !(first.isIndicator || second.isIndicator),
      )
      .map((second) => termOf({ first, second })),
    ...(isOrdered ? [termOf({ first, isScale: true })] : []),
  ]);
  const least = further.length <= left ? 0 : 2 * Math.log(further.length) + SIGNIFICANCE_MARGIN;
  return [...linear, ...best(further, left, least)];
}

export class Correction {
  private readonly scales: Term[];
  private readonly locations: Term[];
  private readonly regression: IntervalRegression;
  /** By imputation. */
  private readonly parameters: Float64Array[];

  constructor(
    observations: Observation[],
    covariates: Covariate[],
    isOrdered: boolean,
    random: Random,
  ) {
    const terms = chooseTerms(observations, covariates, isOrdered);
    this.scales = terms.filter(({ isScale }) => isScale);
    this.locations = terms.filter(({ isScale }) => !isScale);
    const predictors = observations.map((each) => this.predictorsOf(each));
    this.regression = new IntervalRegression(observations, predictors, 1 + this.scales.length);
    this.parameters = Array.from(observations[0].multipliers, (_, imputation) =>
      this.regression.redrawn((at) => observations[at].multipliers[imputation], random),
    );
  }

  /** The share of the forecast that lies below a drawn cell. */
  drawShare(setting: RegressionRow, imputation: number, random: Random): number {
    return this.regression.drawShare(
      this.parameters[imputation],
      this.predictorsOf(setting),
      random,
    );
  }

  private predictorsOf(setting: RegressionRow): number[] {
    const valueOf = (term: Term): number => centred(term, setting);
    return [1, ...this.scales.map(valueOf), 1, setting.median, ...this.locations.map(valueOf)];
  }
}
