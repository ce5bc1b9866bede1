import { mean } from "d3-array";
import { upTo } from "../common/numbers.js";
import type { Feature } from "../model/feature.js";
import { drawnRows } from "../model/predictive/drawn-rows.js";
import type { TrainingRows } from "../model/predictive/types.js";
import { Random } from "../model/random.js";
import type { ColumnCodec, NumericPart } from "../schema/codec.js";
import {
  type Likelihoods,
  type NumberCase,
  sharpeningOf,
  weightByLikelihood,
  weightByRankedScore,
  weightBySquaredError,
  weightForNewRows,
} from "./blend-weights.js";
import type { Booster } from "./booster.js";
import type { BoostPlan } from "./effort.js";
import { type ClassFit, fitClasses, fitNumbers, type NumberFit } from "./parts.js";
import { classResponse, fullTarget, numberResponse, type Observed } from "./responses.js";
import { relevanceOf } from "./screening.js";
import { foldOf, TrainingTable } from "./training-table.js";
import type { BinnedInput } from "./trees/binning.js";
import type { Lesson } from "./trees/lesson.js";

/** A part whose held-out weight is less than this is left to the mixture. */
const LEAST_WEIGHT = 0.12;
const MOST_CONTRASTS = 12;
const DRAWS_PER_CELL = 32;

/** Fits the boosters of one model's columns, in any order and with the same results. */
export class BoosterFitter {
  constructor(
    private readonly features: readonly Feature[],
    private readonly mixture: TrainingRows,
    private readonly training: TrainingTable,
    private readonly plan: BoostPlan,
  ) {}

  /**
   * `logProbabilities` are the mixture's, of the column's cells in the first training rows, held out.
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
    const work = plan.treeWork - (ofNumbers ? plan.drawWork : 0);
    const workOf = ({ rows }: Observed): number => (work * rows.length) / rowTotal;
    const classes =
      ofClasses &&
      fitClasses(this.lessonOf(ofClasses, binned), ofClasses.cells, workOf(ofClasses), random);
    const numbers =
      ofNumbers &&
      fitNumbers(
        this.lessonOf(ofNumbers, binned),
        { ...features[numeric.featureId], featureId: numeric.featureId },
        workOf(ofNumbers),
        random,
      );

    // The mixture's score of a date takes in its hour and its gaps to others, which trees do not predict.
    const isComparable = !numeric || (numbers && !numeric.isDate);
    const weight = weightByLikelihood(
      isComparable ? this.likelihoods(logProbabilities, classes, numbers) : [],
    );
    const booster: Booster = { inputs: described, foldCount: plan.foldCount, seed: plan.seed };
    if (classes?.hasSkill && weight >= LEAST_WEIGHT)
      booster.classes = { ...classes.part, weight: weightForNewRows(weight) };
    if (numeric && numbers?.hasSkill) {
      const cases = this.numberCases(column, numeric, numbers, random);
      // Likelihood rewards the mixture's spikes on repeated values more than errors do.
      const ranked = weightByRankedScore(cases, (2 * weight + 0.5) / 3);
      const squared = weightBySquaredError(cases, ranked);
      if (Math.max(ranked, squared) >= LEAST_WEIGHT) {
        const [weight, meanWeight] = [ranked, squared].map(weightForNewRows);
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

  private likelihoods(
    logProbabilities: Float64Array,
    ...parts: (ClassFit | NumberFit | undefined)[]
  ): Likelihoods[] {
    const cases: Likelihoods[] = [];
    for (const { lesson, likelihood } of parts.flatMap((part) => part ?? [])) {
      for (let at = 0; lesson.rows[at] < logProbabilities.length; at++) {
        const row = lesson.rows[at];
        cases[row] ??= {
          weight: lesson.weights[at],
          trees: 1,
          mixture: Math.exp(logProbabilities[row]),
        };
        cases[row].trees *= likelihood(at);
      }
    }
    return cases.filter(({ trees, mixture }) => Number.isFinite(trees + mixture));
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
