import { mean, variance } from "d3-array";
import { sum } from "../common/numbers.js";
import { type Feature, isCount } from "../model/feature.js";
import type { Random } from "../model/random.js";
import type { FeatureCell } from "../schema/codec.js";
import type { ClassPart, NumberPart } from "./booster.js";
import { compress, sortedValues, tailCompression } from "./compression.js";
import type { KnotLaw } from "./knot-law.js";
import { fitResiduals } from "./residuals.js";
import { fitStack } from "./stack.js";
import type { Lesson } from "./trees/lesson.js";
import { classProbabilities, outputCountOf, type TreeRow } from "./trees/trees.js";

/** Trees have skill if, on held-out rows, they beat a constant by this many nats in all. */
const LEAST_SKILL = 4;
/** The share of a number's work that goes to its scale. */
const SCALE_SHARE = 0.12;
/** A number is predicted no further beyond the fitted rows than this share of their range. */
const REACH = 0.25;

/** A part of a booster before it is weighed against the mixture. */
interface PartFit<Part> {
  part: Part;
  lesson: Lesson;
  hasSkill: boolean;
}

export interface ClassFit extends PartFit<Omit<ClassPart, "weight">> {
  /** The held-out probability of a lesson's row's class; NaN for the class that rare values share. */
  likelihood(row: number): number;
}

export interface NumberFit extends PartFit<
  Omit<NumberPart, "weight" | "meanWeight" | "sharpening">
> {
  heldOutLaw(row: number): KnotLaw;
}

export function fitClasses(
  lesson: Lesson,
  cells: FeatureCell[],
  work: number,
  random: Random,
): ClassFit {
  const { responses, weights, classCount } = lesson;
  const { stack, heldOut } = fitStack(lesson, work, random);
  const outputs = outputCountOf(classCount);
  const shares = new Float64Array(classCount);
  responses.forEach((y, row) => (shares[y] += weights[row] / responses.length));
  let [skill, spread] = [0, 0];
  const chances = responses.map((y, row) => {
    const probabilities = classProbabilities(heldOut.subarray(row * outputs, (row + 1) * outputs));
    skill += weights[row] * Math.log((probabilities[y] + 1e-9) / shares[y]);
    for (let k = 0; k < classCount; k++)
      spread += weights[row] * (probabilities[k] - shares[k]) ** 2;
    return probabilities[y];
  });
  return {
    part: { stack, cells, variance: spread / responses.length },
    lesson,
    hasSkill: skill >= LEAST_SKILL,
    likelihood: (row) => (responses[row] < cells.length ? chances[row] : NaN),
  };
}

/** `unseen` are rows like the lesson's that are not among them. */
export function fitNumbers(
  lesson: Lesson,
  unseen: readonly TreeRow[],
  feature: Feature & { featureId: number },
  work: number,
  random: Random,
): NumberFit {
  const { responses, weights } = lesson;
  const sorted = sortedValues(responses);
  const compression = tailCompression(sorted);
  const step = isCount(feature) ? 1 : (feature.step ?? 0);
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const margin = REACH * most - REACH * least;
  const reach = {
    low: Math.max(least - margin, feature.lower ?? (isCount(feature) ? 0 : -Number.MAX_VALUE)),
    high: Math.min(most + margin, feature.upper ?? Number.MAX_VALUE),
  };

  const exact = responses.map((value) => compress(compression, value));
  const { stack, heldOut } = fitStack(
    { ...lesson, responses: exact },
    (1 - SCALE_SHARE) * work,
    random,
  );
  // A recorded value stands for any within its step.
  const points = responses.map((value) =>
    compress(compression, value + step * (random.uniform() - 0.5)),
  );
  const { residuals, heldOutLaw } = fitResiduals(
    lesson,
    { points, scores: heldOut, stack, unseen },
    { compression, reach, step },
    SCALE_SHARE * work,
    random,
  );

  const centre = mean(exact, (point, row) => weights[row] * point) ?? 0;
  const error = (guess: (row: number) => number): number =>
    sum(exact.map((point, row) => weights[row] * (point - guess(row)) ** 2));
  // The gain in Gaussian log likelihood.
  const skill = (exact.length / 2) * Math.log(error(() => centre) / error((row) => heldOut[row]));
  return {
    part: { stack, residuals, featureId: feature.featureId, variance: variance(heldOut) ?? 0 },
    lesson,
    hasSkill: skill >= LEAST_SKILL,
    heldOutLaw,
  };
}
