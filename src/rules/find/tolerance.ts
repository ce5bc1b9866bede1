/** How far an equation may be off, and whether that still makes it an equation. */
import { rightSide } from "../apply.js";
import { columnsOfRule, type Formula } from "../rule.js";
import { recordOf } from "./chance.js";
import { FENCE, KEPT_SHARE } from "./regression.js";
import { quantilesOf, type RuleSample, type SampledColumn } from "./sample.js";

/** Numbers without a step are taken to have the precision of a float32. */
const PRECISION = 1e-6;
/** As shares of the column's interquartile range: the most error that rounding may excuse, and that a law may have. */
const MOST_ROUNDING = 0.1;
const MOST_LAW_ERROR = 0.005;

function roundingOf({ scale, step, numbers }: SampledColumn, row: number): number {
  return step > 0 || scale !== "number" ? step / 2 : PRECISION * Math.abs(numbers[row]);
}

/** To two digits. */
function roundedUp(x: number): number {
  const unit = 10 ** (Math.floor(Math.log10(x)) - 1);
  return x > 0 ? Number((Math.ceil(x / unit - 1e-6) * unit).toPrecision(2)) : 0;
}

/** A bound on the errors that are of a piece with the usual ones, with room for new rows. */
function widest(errors: Float64Array): number {
  const [usual] = quantilesOf(errors, KEPT_SHARE);
  return (
    1.2 * errors.reduce((most, error) => (error <= FENCE * usual ? Math.max(most, error) : most), 0)
  );
}

/**
 * The formula with the narrowest tolerance that suits it: none, the rounding of its left side, or
 * what the rows show. The last must be within the rounding of all its columns, Σ |∂f/∂x| step / 2,
 * unless the formula is a very close law. A sum is never that: any two columns with a trend are close.
 */
export function withTolerance(
  formula: Formula,
  { rows, columns }: RuleSample,
): Formula | undefined {
  const [target, ...inputs] = columnsOfRule(formula).flatMap(
    (at) => columns.find(({ position }) => position === at) ?? [],
  );
  const sides = Float64Array.from(rows, (row) => rightSide(formula, row));
  const errors = sides.map((side, row) => Math.abs(target.numbers[row] - side));
  const [usual] = quantilesOf(errors, KEPT_SHARE);
  const [low, high] = quantilesOf(Float64Array.from(new Set(target.numbers)), 0.25, 0.75);
  if (!(usual <= MOST_ROUNDING * (high - low))) return undefined;

  const isLinear =
    formula.power === 1 &&
    formula.terms.every(
      ({ factors }) => factors.every(({ power }) => power === 1) && factors.length < 2,
    );
  const halfStep = target.step / 2;
  const wide: Formula = isLinear
    ? { ...formula, tolerance: roundedUp(widest(errors)) }
    : {
        ...formula,
        tolerance: halfStep,
        relativeTolerance: roundedUp(
          widest(errors.map((error, row) => error / Math.abs(sides[row]))),
        ),
      };
  const { tested, broken } = recordOf(wide, rows);
  const rounded = [formula, { ...formula, tolerance: halfStep }].find(
    (each) => recordOf(each, rows).broken <= broken + 0.002 * tested,
  );
  const isPlain = rounded && recordOf(rounded, rows).broken <= (1 - KEPT_SHARE) * tested;
  if (isPlain) return rounded;

  const excesses = errors.map((error, row) => {
    let bound = roundingOf(target, row);
    const moved = rows[row].slice();
    for (const input of inputs) {
      const { position, numbers } = input;
      moved[position] = numbers[row] + roundingOf(input, row);
      bound += Math.abs(rightSide(formula, moved) - sides[row]);
      moved[position] = numbers[row];
    }
    return error / bound;
  });
  const isRounding = quantilesOf(excesses, 0.95)[0] <= 1;
  return isRounding || (!isLinear && usual <= MOST_LAW_ERROR * (high - low)) ? wide : undefined;
}
