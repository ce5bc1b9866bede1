import { whole } from "../../common/wording.js";
import { modelFor } from "../../model/feature.js";
import { parseQuantity } from "../../table/spelling/quantity.js";
import { StepGrid, tidy } from "../coders/grid.js";
import { checkCount, readNumberCell } from "../coders/number.js";
import { CellError } from "../errors.js";
import { headerWords } from "../guess/headers.js";
import { NumberStats } from "../survey/number-stats.js";
import type { Profile } from "../survey/profile.js";
import type { NumberCoding } from "../transforms.js";
import type { NumberType } from "../types.js";
import { guessBounds } from "./bounds.js";
import { addMainFeature, type FitContext, type Fitter } from "./fitter.js";
import { spreadOf } from "./spread.js";

/** The greatest whole number that single precision counts up to. Larger counts become reals. */
const LARGEST_COUNT = 2 ** 24;

/** Magnitudes beyond this power of ten, up or down, are rescaled: their squares must fit float32. */
const LARGEST_POWER = 15;

const SHARE_HEADER = /\b(?:pct|percent|percentage|prob|probability|proportion|share|fraction)\b/;

function percentOf({ spelling, numbers }: Profile): NumberCoding["percent"] {
  return spelling.number.percent || Math.max(numbers.max, -numbers.min) <= 1
    ? "signed"
    : "unsigned";
}

export function checkBounds(
  number: number,
  bounds: { lower?: number | null; upper?: number | null },
  column: string,
): void {
  const side =
    number < (bounds.lower ?? -Infinity)
      ? "lower"
      : number > (bounds.upper ?? Infinity)
        ? "upper"
        : undefined;
  if (!side) return;
  throw new CellError(
    column,
    `${number} is beyond its declared ${side} bound, ${bounds[side]}. Mend the cell or the codebook.`,
  );
}

/** It follows the bulk of the values, as far as the square of the greatest stays within a double. */
function scaleOf(numbers: NumberStats): number {
  const sizes = numbers.ends().flatMap(({ value }) => Math.abs(value) || []);
  const powers = sizes.map((size) => Math.floor(Math.log10(size))).sort((a, b) => a - b);
  const usual = powers[(powers.length * 3 - 1) >> 2];
  const power = Math.abs(usual) > LARGEST_POWER ? Math.max(usual, -300) : 0;
  return Number(`1e${Math.max(power, (powers.at(-1) ?? 0) - 150)}`);
}

function guessUsualStep(
  { profile, remark }: FitContext,
  numbers: NumberStats,
  skipsZero: boolean,
): { step: number; strays: number[] } | undefined {
  if (profile.spec.step !== undefined || scaleOf(numbers) !== 1) return undefined;
  const usual = numbers.decimals.usualStep(numbers.step);
  // The bound that keeps a sparse column's values off zero lies one step from it.
  if (!usual || (skipsZero && -numbers.innermost.value < usual.step)) return undefined;
  remark(
    `Its step is ${usual.step}. The few values with more decimals, such as ${usual.strays[0]}, are kept but not drawn.`,
  );
  return usual;
}

function addReal(
  context: FitContext,
  numbers: NumberStats,
  skipsZero: boolean,
): Pick<NumberCoding, "feature" | "scale" | "step" | "strays" | "declared"> {
  const { spec, name } = context.profile;
  const usual = guessUsualStep(context, numbers, skipsZero);
  // Without a value there is no last digit, and rows that are added later set the step.
  const step = spec.step ?? usual?.step ?? (numbers.count > 0 ? numbers.step : undefined);
  const isShare =
    context.profile.spelling.number.percent !== undefined ||
    SHARE_HEADER.test(headerWords(name).join(" ")) ||
    name.includes("%");
  const guessed = guessBounds(numbers, step ?? 0, {
    skipsZero,
    isShare,
    finest: usual && numbers.step,
  });
  // A declared bound shows that the user expects more than the one value seen.
  const isConstant = guessed.lower === guessed.upper;
  const fallback =
    isConstant && (spec.lower ?? spec.upper ?? undefined) !== undefined ? {} : guessed;
  const grid = new StepGrid(0, { name, model: modelFor("real"), step });
  const onStep = (bound?: number): number | undefined => bound && grid.round(bound);
  const lower = spec.lower === undefined ? onStep(fallback.lower) : (spec.lower ?? undefined);
  const upper = spec.upper === undefined ? onStep(fallback.upper) : (spec.upper ?? undefined);
  if (spec.warp === "log" && lower === undefined) {
    throw new CellError(name, `the warp "log" needs a lower bound. Give "lower" in the codebook.`);
  }
  const scale = spec.hyperpriors ? 1 : scaleOf(numbers);
  const scaled = (x?: number): number | undefined => (x && scale !== 1 ? tidy(x / scale) : x);
  const { warp, block } = spec;
  const spread = step && !isConstant ? spreadOf(context.profile, step, skipsZero) : undefined;
  const feature = addMainFeature(context, {
    model: modelFor("real"),
    lower: scaled(lower),
    upper: scaled(upper),
    step: scaled(spread ?? step),
    warp,
    block,
  });
  const declared = (["lower", "upper", "step"] as const).filter((key) => spec[key] !== undefined);
  return {
    feature,
    ...(scale !== 1 && { scale }),
    ...(spread && { step: scaled(step) }),
    ...(usual && { strays: usual.strays }),
    ...(declared.length > 0 && { declared }),
  };
}

export function numberFitter(context: FitContext, type: NumberType): Fitter {
  const { profile, features } = context;
  const { name, spec } = profile;
  const hasSign = type === "percent" || profile.spelling.number.percent;
  const style = {
    ...profile.spelling.number,
    ...(hasSign && { percent: percentOf(profile) }),
  };
  const isSparse = type === "sparse_real";
  const numbers = context.earlier?.copy() ?? new NumberStats();
  const check = (number: number): void => {
    if (type === "count") checkCount(number, name);
    if (number !== 0 || !isSparse) checkBounds(number, spec, name);
  };
  if (numbers.count > 0)
    [numbers.min, numbers.max, ...(numbers.areWhole || type !== "count" ? [] : [NaN])].forEach(
      check,
    );

  return {
    add(cell, times) {
      const number = readNumberCell(cell, style, name);
      check(number);
      numbers.add(number, times);
    },
    finish() {
      const { clock, units } = style.duration ?? {};
      if (clock && clock !== "h:mm:ss" && units?.length === 0 && !spec.unit) {
        const other = clock === "m:ss" ? "h:mm" : "m:ss";
        context.remark(
          `It is read as ${clock}. If it is ${other}, give that as its "unit" in a codebook.`,
        );
      }
      if (style.unit?.base === "" && style.unit.prefix === "") {
        const example = `2${style.unit.suffixes[0]}`;
        const amount = whole(parseQuantity(example, style));
        context.remark(
          `${example} is read as ${amount}. If the letters mean something else, give the column a type or a "unit" in a codebook.`,
        );
      }
      const spanIn = (scale = 1): NumberCoding["span"] =>
        numbers.count > 0 ? [numbers.min / scale, numbers.max / scale] : undefined;
      if (style.percent === "unsigned")
        context.remark("Its cells have no % sign, so 13 is read as 13%.");
      if (type === "count" && !(numbers.max > LARGEST_COUNT)) {
        return {
          form: "number",
          feature: addMainFeature(context, {
            model: modelFor("count"),
            isPoisson: spec.isPoisson,
          }),
          span: spanIn(),
          ...style,
        };
      }
      if (type === "count")
        context.remark("Counts this large are modelled as reals that are whole.");
      const real = addReal(context, numbers, isSparse);
      const inner: NumberCoding = { form: "number", ...real, span: spanIn(real.scale), ...style };
      return isSparse
        ? {
            form: "sparse",
            feature: features.add(name, { model: modelFor("boolean") }, "nonzero"),
            inner,
          }
        : inner;
    },
  };
}
