import { parseWithUnit, unitStyleOf } from "../../table/spelling/unit.js";
import { numbersOf } from "../levels.js";
import { orderOfBands, orderOfNumbered } from "./bands.js";

/** Rating scales, from lowest to highest. Words joined by a bar hold the same place. */
const RATINGS = [
  "strongly disagree,disagree,somewhat disagree|slightly disagree,neutral|neither agree nor disagree|undecided,somewhat agree|slightly agree,agree,strongly agree",
  "very dissatisfied|very unsatisfied,dissatisfied|unsatisfied,somewhat dissatisfied,neutral,somewhat satisfied,satisfied,very satisfied",
  "very unlikely,unlikely,somewhat unlikely,neutral,somewhat likely,likely,very likely",
  "never,rarely|seldom,occasionally,sometimes,often|frequently,usually|very often,always",
  "none,very low,low|lo,medium|med|mid|moderate|normal,high|hi,very high,critical|extreme",
  "none,mild,moderate,severe,very severe",
  "terrible,very poor|very bad,poor|bad,fair,average|ok,good,very good,excellent",
  "xxs,xs|extra small,s|small,m|medium,l|large|big,xl|extra large,xxl",
];

/** Orders that hold once a column is declared ordinal, but that do not make it one. */
const SEQUENCES = [
  "jan|january,feb|february,mar|march,apr|april,may,jun|june,jul|july,aug|august,sep|september,oct|october,nov|november,dec|december",
  "mon|monday,tue|tuesday,wed|wednesday,thu|thursday,fri|friday,sat|saturday,sun|sunday",
  "first,second,third,fourth,fifth",
  "primary,secondary,tertiary",
  "cold,cool,mild,warm,hot",
];

/** Answers that have no place on a scale, with or without a code. */
const OFF_SCALE =
  /\b(?:know|dk|unknown|unsure|not sure|(?:can'?t|cannot|not(?: to)?) (?:say|answer)|no (?:opinion|answer|response)|not (?:applicable|stated|rated|specified)|does(?:n't| not) apply|n\/a|refused|declined?|other|missing)\b/i;

/** No scale has more levels. */
const LONGEST_SCALE = 30;

function rankOn(scale: string, level: string): number {
  const word = level.toLowerCase().replace(/[\s_-]+/g, " ");
  return scale.split(",").findIndex((place) => place.split("|").includes(word));
}

/** The most levels that lie on any one of the scales, in its order. */
function longestRun(levels: readonly string[], scales: readonly string[]): string[] {
  const runs = scales.map((scale) =>
    levels
      .filter((level) => rankOn(scale, level) >= 0)
      .sort((a, b) => rankOn(scale, a) - rankOn(scale, b)),
  );
  return runs.reduce((best, run) => (run.length > best.length ? run : best));
}

/** Those of the levels that lie on a common rating scale, from lowest to highest. */
export function ratingsAmong(levels: readonly string[]): string[] {
  return longestRun(levels, RATINGS);
}

/** The order of levels that make a scale, and the answers such as "Don't know" that stand beside it. */
export function scaleAmong(
  cells: readonly string[],
): { levels: string[]; labels: string[] } | undefined {
  if (cells.length > LONGEST_SCALE) return undefined;
  const rated = ratingsAmong(cells);
  // One phrase beside a whole scale is such an answer too, whatever it says.
  const isAside = (cell: string): boolean =>
    rated.length >= 4 &&
    rated.length === cells.length - 1 &&
    /\s.*\s/.test(cell) &&
    !rated.includes(cell) &&
    !/\b(?:nor|very|agree)\b/i.test(cell);
  const labels = cells.filter((cell) => OFF_SCALE.test(cell) || isAside(cell));
  const rest = cells.filter((cell) => !labels.includes(cell));
  if (rest.length < 3) return undefined;
  const ratings = ratingsAmong(rest);
  // A longer run of amounts, bare or in one unit, is better modelled as numbers.
  const wordings = new Set(rest.map((cell) => cell.replace(/^-?\d+|s$/g, "")));
  const numbered = rest.length <= (wordings.size > 1 ? 11 : 6) ? orderOfNumbered(rest) : undefined;
  const levels = ratings.length === rest.length ? ratings : (orderOfBands(rest) ?? numbered);
  return levels && { levels, labels };
}

/** The levels from lowest to highest, if they are numbers, bands, or lie on a common scale. */
export function knownOrder(levels: readonly string[]): string[] | undefined {
  if (numbersOf(levels)) return levels.toSorted((a, b) => Number(a) - Number(b));
  const unit = unitStyleOf(levels);
  const amountOf = (level: string): number => (unit ? parseWithUnit(level, unit, ".") : NaN);
  if (!levels.map(amountOf).includes(NaN))
    return levels.toSorted((a, b) => amountOf(a) - amountOf(b));
  const run = longestRun(levels, [...RATINGS, ...SEQUENCES]);
  return run.length === levels.length ? run : (orderOfBands(levels) ?? orderOfNumbered(levels));
}
