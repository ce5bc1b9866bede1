// What training costs, in units of about a nanosecond. Counting it keeps results off the clock.
import { mean, sum } from "d3-array";
import { binCountOf } from "./binning.js";
import type { Growth } from "./grower.js";
import type { Lesson } from "./lesson.js";
import { SLOTS_PER_INPUT, termCountOf } from "./terms.js";
import { outputCountOf } from "./trees.js";

const modelCountOf = ({ folds }: Lesson): number => folds?.count ?? 1;

/** Of one tree for each fold. */
export function roundWork(lesson: Lesson, growth: Omit<Growth, "rate">): number {
  const { rows, inputs, classCount } = lesson;
  const depth = Math.log2(growth.leaves);
  const used = Math.ceil(growth.inputShare * inputs.length);
  const gradient = classCount > 2 ? 25 + 3.5 * classCount : 2 + 2 * classCount;
  const perRow = gradient + 3.5 * depth + 0.9 * growth.rowShare * used * (1 + 0.3 * depth);
  const bins = mean(inputs, ({ binning }) => binCountOf(binning)) ?? 0;
  const perLeaf = 200 + 10 * classCount + used * (40 + (growth.randomCuts ? 1.5 : 3.5) * bins);
  return modelCountOf(lesson) * (3000 + rows.length * perRow + growth.leaves * perLeaf);
}

/** The memory for the linear part grows as the square of its terms. */
const MOST_TERMS = 1000;

/** Of the linear parts of all folds; infinite where they have too many terms. */
export function linearWork(lesson: Lesson): number {
  const { rows, inputs, classCount } = lesson;
  const slots = SLOTS_PER_INPUT * inputs.length;
  const terms = sum(inputs, ({ binning }) => termCountOf(binning));
  if (terms > MOST_TERMS) return Infinity;
  const steps = outputCountOf(classCount) * (classCount === 0 ? 1 : 6);
  const perModel = rows.length * steps * (60 + 4 * slots) + terms ** 3;
  return rows.length * slots * (15 + slots) + modelCountOf(lesson) * perModel;
}
