import { mean } from "d3-array";
import { upTo } from "../common/numbers.js";
import type { FeatureRow } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import { drawnRows } from "../model/predictive/drawn-rows.js";
import type { TrainingRows } from "../model/predictive/types.js";
import { Random } from "../model/random.js";
import type { ColumnCodec, NumericPart } from "../schema/codec.js";
import {
  classWeight,
  type Likelihoods,
  type NumberCase,
  numberWeights,
  sharpeningOf,
} from "./blend-weights.js";
import type { Booster } from "./booster.js";
import type { BoostPlan } from "./effort.js";
import { treeRowOf, withUsualGaps } from "./inputs.js";
import { type ClassFit, fitClasses, fitNumbers, type NumberFit } from "./parts.js";
import { classResponse, fullTarget, numberResponse, type Observed } from "./responses.js";
import { relevanceOf } from "./screening.js";
import { foldOf, TrainingTable } from "./training-table.js";
import type { BinnedInput } from "./trees/binning.js";
import type { Lesson } from "./trees/lesson.js";

/** A part with less weight is left to the mixture, unless the trees have at least half of its mean. */
const LEAST_WEIGHT = 0.2;
const MOST_CONTRASTS = 12;
const DRAWS_PER_CELL = 32;

function classCases(
  { lesson, likelihood }: ClassFit,
  logProbabilities: Float64Array,
): Likelihoods[] {
  const scored = lesson.rows.filter((row) => row < logProbabilities.length);
  const cases = Array.from(scored, (row, at) => ({
    weight: lesson.weights[at],
    trees: likelihood(at),
    mixture: Math.exp(logProbabilities[row]),
  }));
  return cases.filter(({ trees, mixture }) => Number.isFinite(trees + mixture));
}

/** Fits the boosters of one model's columns, in any order and with the same results. */
export class BoosterFitter {
  constructor(
    private readonly features: readonly Feature[],
    private readonly mixture: TrainingRows,
    private readonly training: TrainingTable,
    private readonly plan: BoostPlan,
    /** Whole rows from the mixture, which stand in for new ones. */
    private readonly drawn: readonly FeatureRow[],
  ) {}

  /**
   * `logProbabilities` are the mixture's, of the column's classes in the first training rows, held out.
   * Undefined where trees add nothing.
   */
  fit(column: ColumnCodec, logProbabilities: Float64Array): Booster | undefined {
    const { features, training, plan } = this;
    const target = fullTarget(column, features.length);
    if (target.words) return undefined;
    const { numeric } = target;
    const ofClasses = classResponse(target, training.rows, plan.mostClasses);
    const ofNumbers = numeric && numberResponse(numeric, training.rows);
    const responses = [ofClasses ?? [], ofNumbers ?? []].flat();
    const featureIds = this.relevantFeatures(column, responses);
    if (responses.length === 0 || featureIds.length === 0) return undefined;

    const { described, binned } = training.inputsOf(
      featureIds,
      Math.min(featureIds.length, MOST_CONTRASTS),
    );
    const random = new Random(plan.seed, column.featureIds[0]);
    const rowTotal = responses.reduce((total, { rows }) => total + rows.length, 0);
    const work = plan.work - (ofClasses ? plan.scoreWork : 0) - (ofNumbers ? plan.drawWork : 0);
    const workOf = ({ rows }: Observed): number => (work * rows.length) / rowTotal;
    const classes =
      ofClasses &&
      fitClasses(this.lessonOf(ofClasses, binned), ofClasses.cells, workOf(ofClasses), random);
    const numbers =
      ofNumbers &&
      fitNumbers(
        this.lessonOf(ofNumbers, binned),
        this.drawn.map((row) => treeRowOf(described, withUsualGaps(described, row, random))),
        { ...features[numeric.featureId], featureId: numeric.featureId },
        workOf(ofNumbers),
        random,
      );

    const booster: Booster = { inputs: described, foldCount: plan.foldCount, seed: plan.seed };
    if (classes?.hasSkill) {
      const weight = classWeight(classCases(classes, logProbabilities));
      if (weight >= LEAST_WEIGHT) booster.classes = { ...classes.part, weight };
    }
    if (numeric && numbers?.hasSkill) {
      const cases = this.numberCases(column, numeric, numbers, random);
      const { weight, meanWeight } = numberWeights(cases);
      if (weight >= LEAST_WEIGHT || meanWeight >= 0.5) {
        const sharpening = sharpeningOf(cases, weight, numbers.part.residuals.step, random);
        booster.numbers = { ...numbers.part, weight, meanWeight, sharpening };
      }
    }
    return booster.classes || booster.numbers ? booster : undefined;
  }

  /** The features of the other columns. Of too many, those that explain most alone. */
  private relevantFeatures(column: ColumnCodec, responses: readonly Observed[]): number[] {
    const { training, plan } = this;
    const others = upTo(this.features.length).filter((id) => !column.featureIds.includes(id));
    if (others.length <= plan.mostInputs) return others;
    const rankings = responses.map((response) =>
      others
        .map((id) => ({ id, relevance: relevanceOf(training.input(id), response) }))
        .sort((a, b) => b.relevance - a.relevance),
    );
    const inTurn = others.flatMap((_, rank) => rankings.map((ranking) => ranking[rank].id));
    return [...new Set(inTurn)].slice(0, plan.mostInputs).sort((a, b) => a - b);
  }

  private lessonOf(response: Observed, inputs: readonly BinnedInput[]): Lesson {
    const { table } = this.training;
    const { seed, foldCount } = this.plan;
    const weights = Float64Array.from(response.rows, (row) => table.weights?.[row] ?? 1);
    const foldOfRow = (row: number): number => foldOf(table.rowIds[row], seed, foldCount);
    const typical = mean(weights) ?? 1;
    return {
      ...response,
      inputs,
      weights: weights.map((weight) => weight / typical),
      folds: { count: foldCount, ofRow: Uint8Array.from(response.rows, foldOfRow) },
    };
  }

  private numberCases(
    column: ColumnCodec,
    { featureId, gate }: NumericPart,
    { lesson, part, heldOutLaw }: NumberFit,
    random: Random,
  ): NumberCase[] {
    const { low, high } = part.residuals.reach;
    const values = new Float64Array(this.features.length).fill(NaN);
    for (const cell of gate) values[cell.featureId] = cell.value;
    return Array.from(lesson.rows.subarray(0, this.plan.drawnRows), (row, at) => {
      const whole = this.mixture.heldOut(row, column.featureIds);
      const conditional = gate.length > 0 ? whole.given({ values }) : whole;
      const draws = Float64Array.from(
        drawnRows(conditional, [featureId], random, DRAWS_PER_CELL),
        (drawn) => Math.min(Math.max(drawn[featureId], low), high),
      );
      return {
        weight: lesson.weights[at],
        truth: lesson.responses[at],
        law: heldOutLaw(at),
        draws,
      };
    });
  }
}
