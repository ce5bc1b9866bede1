import { DAY } from "../../common/time.js";
import { quote } from "../../common/wording.js";
import { domainOf, type Feature, isCount } from "../../model/feature.js";
import { Calendar } from "../calendar.js";
import { codeFinder, quantityReader } from "../coders/coder.js";
import { StepGrid, tidy } from "../coders/grid.js";
import { checkCount, readNumberCell } from "../coders/number.js";
import { CellError } from "../errors.js";
import type { FeatureList } from "../feature-list.js";
import { stepFor, styleFor } from "../fit/date.js";
import { checkBounds } from "../fit/number.js";
import { WILD_RANGES } from "../guess/codes.js";
import { knownOrder } from "../guess/scales.js";
import { LevelIndex, levelKey, MAX_BOUNDED_LEVELS } from "../levels.js";
import { strayLimitOf } from "../survey/decimals.js";
import { NumberStats } from "../survey/number-stats.js";
import type { Coding, DateCoding, GatedCoding, LevelsCoding, NumberCoding } from "../transforms.js";

/** Changes a coding and its features, in place, just enough to hold a cell that is not missing. */
export type Widener = (cell: string) => void;

interface WidenContext {
  features: FeatureList;
  column: string;
  /** The size of the dataset, against which a value off the step is judged rare. */
  rowCount?: number;
  warn(text: string): void;
}

function levelsWidener(coding: LevelsCoding, feature: Feature, column: string): Widener {
  const { levels } = coding;
  const index = new LevelIndex(levels);
  const added = new Set<string>();
  return (cell) => {
    if (index.codeOf(cell) !== undefined || added.has(levelKey(cell))) return;
    const refuse = (reason: string): never => {
      throw new CellError(
        column,
        `${quote(cell)} cannot be added, as ${reason} Transform the table again.`,
      );
    };
    if (domainOf(feature) === "levels" && levels.length === MAX_BOUNDED_LEVELS) {
      refuse(`a categorical holds ${MAX_BOUNDED_LEVELS} levels. Declare it unbounded_categorical.`);
    }
    if (coding.order) {
      const before = coding.order.map((code) => levels[code]);
      const after = knownOrder([...before, cell]) ?? [];
      if (after.filter((level) => level !== cell).join() !== before.join() || after.length === 0) {
        refuse("its place in the order is unknown. List it among the codebook's levels.");
      }
      coding.order.splice(after.indexOf(cell), 0, levels.length);
    }
    added.add(levelKey(cell));
    feature.levelCount = levels.push(cell);
  };
}

function numberWidener(
  coding: NumberCoding,
  { features, column, rowCount = 0, warn }: WidenContext,
  skipsZero: boolean,
): Widener {
  const feature = features.get(coding.feature);
  const { scale = 1, declared = [] } = coding;
  const fixed = (key: "lower" | "upper"): number | undefined =>
    declared.includes(key) && feature[key] !== undefined ? tidy(feature[key] * scale) : undefined;
  const [least, greatest] = coding.span ?? [0, 0];
  let reach = rowCount >= 20 ? WILD_RANGES * (greatest - least) || Infinity : Infinity;
  return (cell) => {
    const number = readNumberCell(cell, coding, column);
    const x = number / scale;
    if (x < least - reach || x > greatest + reach) {
      warn(`${cell} is far from all its values so far. If it is a code, give it to --missing.`);
      reach = Infinity;
    }
    coding.span &&= [Math.min(coding.span[0], x), Math.max(coding.span[1], x)];
    if (isCount(feature)) return checkCount(number, column);
    if (skipsZero && number === 0) return;
    checkBounds(number, { lower: fixed("lower"), upper: fixed("upper") }, column);
    const { lower = -Infinity, upper = Infinity } = feature;
    const recorded = coding.step === undefined ? feature : coding;
    const { step } = recorded;
    if (x < lower || x > upper) {
      if (!declared.includes("upper") && (x > upper || lower === upper)) delete feature.upper;
      if (!declared.includes("lower") && (x < lower || lower === upper)) {
        if (Math.min(x, lower) >= 0) feature.lower = 0;
        else if (feature.warp === "log") feature.lower = Math.min(x, lower);
        else delete feature.lower;
      }
    }
    if (declared.includes("step") || (step && new StepGrid(0, { ...feature, step }).round(x) === x))
      return;
    const { strays = [] } = coding;
    if (strays.includes(x)) return;
    if (step && scale === 1 && strays.length < strayLimitOf(rowCount)) {
      coding.strays = [...strays, x];
      return;
    }
    const both = new NumberStats();
    for (const value of [x, step ?? 1]) both.add(value);
    recorded.step = both.commonDivisor;
  };
}

function dateWidener(coding: DateCoding, features: FeatureList, column: string): Widener {
  const feature = features.get(coding.feature);
  const calendar = new Calendar(coding);
  return (cell) => {
    const moment = calendar.read(cell, column);
    const { time } = moment;
    const [first, last] = coding.span ?? [time, time];
    coding.span = [Math.min(first, time), Math.max(last, time)];
    for (const { part, feature, levels } of coding.parts) {
      const level = calendar.partsAt(moment)[part];
      if (!levels.includes(level)) features.get(feature).levelCount = levels.push(level);
    }
    const days = calendar.daysOf(time);
    if (days < (feature.lower ?? days) || days > (feature.upper ?? days)) {
      delete feature.lower;
      delete feature.upper;
    }
    if (coding.monthly) return;
    const step = stepFor(time, Math.round((feature.step ?? 1) * DAY));
    feature.step = step / DAY;
    coding.style = styleFor(coding.style, step);
  };
}

/** Whether a cell of a mixed column belongs with its numbers, dates or ordered levels. */
function isOfSort(inner: Coding, cell: string): boolean {
  if (inner.form !== "levels") return !Number.isNaN(quantityReader(inner)(cell));
  if (!inner.order) return true;
  const isKnown = new LevelIndex(inner.levels).codeOf(cell) !== undefined;
  return isKnown || knownOrder([...inner.levels, cell]) !== undefined;
}

function mixedWidener(coding: GatedCoding, context: WidenContext): Widener {
  const inner = widenerOf(coding.inner, context);
  const labels = (coding.labels ??= []);
  let index = new LevelIndex(labels);
  return (cell) => {
    if (index.codeOf(cell) !== undefined) return;
    if (isOfSort(coding.inner, cell)) return inner(cell);
    if (labels.length === MAX_BOUNDED_LEVELS - 1) {
      const problem = `${quote(cell)} cannot be added, as a mixed column holds ${labels.length} labels.`;
      throw new CellError(context.column, `${problem} Transform the table again.`);
    }
    context.features.get(coding.feature).levelCount = labels.push(cell) + 1;
    index = new LevelIndex(labels);
    context.warn(
      `${quote(cell)} is a new label. If it means a missing value, give it to --missing.`,
    );
  };
}

/** Booleans and the words of a text stay as they are. */
export function widenerOf(coding: Coding, context: WidenContext, skipsZero = false): Widener {
  const { features, column } = context;
  switch (coding.form) {
    case "levels":
      return levelsWidener(coding, features.get(coding.feature), column);
    case "number":
      return numberWidener(coding, context, skipsZero);
    case "date":
      return dateWidener(coding, features, column);
    case "mixed":
      return mixedWidener(coding, context);
    case "coded": {
      const [inner, find] = [widenerOf(coding.inner, context), codeFinder(coding)];
      return (cell) => (find(cell) < 0 ? inner(cell) : undefined);
    }
    case "optional":
    case "sparse":
      return widenerOf(coding.inner, context, coding.form === "sparse");
    default:
      return () => undefined;
  }
}
