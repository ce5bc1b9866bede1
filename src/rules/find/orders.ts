/** Finds orders between two numbers or dates, and wholes that are at least the sum of some parts. */
import { mean, sum } from "../../common/numbers.js";
import { holds, rightSide } from "../apply.js";
import type { Formula } from "../rule.js";
import {
  chanceOfBreaking,
  evidenceOf,
  type ProposedRule,
  recordOf,
  thresholdAmong,
} from "./chance.js";
import { quantilesOf, type RuleSample, type SampledColumn, withPartners } from "./sample.js";

const MOST_PAIRS = 20_000;
const MOST_EXCEPTIONS = 0.03;
/**
 * Errors fall anywhere, but rows just beyond the limit are the tail of a distribution. So many are
 * allowed, as a share of the exceptions that shuffling would give.
 */
const MOST_NEAR_MISSES = 0.02;
/** Shuffled rows break an order at least this often, or it says only that one column is the larger. */
const LEAST_CHANCE = 0.03;
/** Several parts leave at most this share of the spread of their whole. */
const MOST_UNEXPLAINED = 1 / 3;
const MOST_PARTS = 8;

/** whole − part by row, or nothing if it is too often below 0. */
function remainderOf(whole: Float64Array, part: Float64Array): Float64Array | undefined {
  let broken = 0;
  for (let row = 0; row < whole.length; row++)
    if (whole[row] < part[row] - 1e-9 && ++broken > 10 + 3 * MOST_EXCEPTIONS * row)
      return undefined;
  return whole.map((x, row) => (Math.abs(x - part[row]) < 1e-9 ? 0 : x - part[row]));
}

/** The rows that are no farther below 0 than the nearest tenth are above it. NaN if none is above. */
function nearMissesOf(remainders: Float64Array): number {
  const [near] = quantilesOf(
    remainders.filter((x) => x > 1e-9),
    0.1,
  );
  return near > 0 ? remainders.filter((x) => x < -1e-9 && x >= -near).length : NaN;
}

/** The mean distance from the median, of which no wild cell adds more than `cap`. */
function spreadOf(numbers: Float64Array, cap: number): number {
  const [median] = quantilesOf(numbers, 0.5);
  return mean(
    Array.from(numbers.filter(Number.isFinite), (x) => Math.min(Math.abs(x - median), cap)),
  );
}

function orderOf(whole: SampledColumn, parts: readonly SampledColumn[]): Formula {
  const terms = parts
    .map(({ position }) => position)
    .sort((a, b) => a - b)
    .map((column) => ({ coefficient: 1, factors: [{ column, power: 1 }] }));
  return {
    form: "formula",
    column: whole.position,
    comparison: ">=",
    terms,
    power: 1,
    tolerance: 0,
    relativeTolerance: 0,
  };
}

/** The evidence that the order depends on its last part. */
function evidenceOfOrder(
  { rows }: RuleSample,
  whole: SampledColumn,
  parts: readonly SampledColumn[],
): number {
  const rule = orderOf(whole, parts);
  const last = parts[parts.length - 1].position;
  // A row tells nothing of this part if the others break the order already, or if it asks only for whole ≥ 0.
  const before = orderOf(whole, parts.slice(0, -1));
  const telling = rows.filter((row) => (parts.length > 1 ? holds(before, row) : row[last] !== 0));
  const chance = chanceOfBreaking(rule, telling, last);
  if (chance < LEAST_CHANCE) return 0;
  const { tested, broken } = recordOf(rule, telling);
  const remainders = Float64Array.from(
    telling,
    (row) => Number(row[whole.position] ?? NaN) - rightSide(rule, row),
  );
  // Dates have no scales of their own by which one could merely tend to be the larger.
  const nearMisses = whole.scale === "date" ? 0 : nearMissesOf(remainders);
  const isKept =
    broken <= Math.min(MOST_EXCEPTIONS, 0.25 * chance) * tested &&
    nearMisses <= 1 + MOST_NEAR_MISSES * chance * tested;
  return isKept ? evidenceOf({ tested, broken }, chance) : 0;
}

/** Takes away the part that steadies the remainder most, for as long as the remainder stays at 0 or above. */
function partsOf(
  sample: RuleSample,
  whole: SampledColumn,
  lesser: SampledColumn[],
  threshold: number,
): SampledColumn[] {
  const parts: SampledColumn[] = [];
  const [low, high] = quantilesOf(whole.numbers, 0.1, 0.9);
  const wholeSpread = spreadOf(whole.numbers, high - low);
  let [remainder, spread] = [whole.numbers, wholeSpread];
  while (parts.length < MOST_PARTS) {
    const best = lesser
      .flatMap((part) => {
        const rest = parts.includes(part) ? undefined : remainderOf(remainder, part.numbers);
        return rest ? { part, rest, spread: spreadOf(rest, high - low) } : [];
      })
      .filter((each) => each.spread <= 0.95 * spread)
      .sort((a, b) => a.spread - b.spread)
      .find(
        ({ part }) =>
          parts.length === 0 || evidenceOfOrder(sample, whole, [...parts, part]) > threshold,
      );
    if (!best) break;
    parts.push(best.part);
    [remainder, spread] = [best.rest, best.spread];
  }
  return spread <= MOST_UNEXPLAINED * wholeSpread ? parts : [];
}

export function proposeOrders(sample: RuleSample): ProposedRule<Formula>[] {
  const ordered = sample.columns.filter(({ scale }) => scale !== "level");
  const amounts = new Set(
    ordered.filter(
      ({ scale, numbers }) => scale === "number" && quantilesOf(numbers, 0.02)[0] >= 0,
    ),
  );
  const pairings = withPartners(ordered, MOST_PAIRS);
  const threshold = thresholdAmong(sum(pairings.map(([, partners]) => partners.length)));
  // Between columns of two values, an order is an implication. A flat fee can still be a part.
  const isGraded = ({ values }: SampledColumn): boolean => values.length > 2;
  return pairings.flatMap(([whole, partners]) => {
    if (!isGraded(whole)) return [];
    const lesser = partners.filter(
      (each) => each.scale === whole.scale && remainderOf(whole.numbers, each.numbers),
    );
    const parts = partsOf(
      sample,
      whole,
      lesser.filter((each) => amounts.has(each)),
      threshold,
    );
    return [
      ...(parts.length > 1 ? [parts] : []),
      ...lesser.filter(isGraded).map((each) => [each]),
    ].map((some) => ({
      rule: orderOf(whole, some),
      evidence: evidenceOfOrder(sample, whole, some),
      threshold,
    }));
  });
}
