/** Finds the values and gaps that a level of another column, or a gap in it, implies. */
import { sum, upTo } from "../../common/numbers.js";
import type { Value } from "../../schema/codec.js";
import type { Implication, Statement } from "../rule.js";
import { evidenceOf, type ProposedRule, thresholdAmong } from "./chance.js";
import { type RuleSample, type SampledColumn, withPartners } from "./sample.js";

const MOST_PAIRS = 20_000;
/** A column with more values is a measure, of which only a gap and a zero say something definite. */
const MOST_NUMBERS = 12;
const MOST_LEVELS = 30;
/** A value is common if so many rows have it, and such a share of them. */
const LEAST_ROWS = 10;
const LEAST_SHARE = 0.01;
/**
 * The exceptions allowed, as a share of those that shuffling would give. Any strong association
 * makes some level all but certain, so a level is held to more than a gap or a zero.
 */
const LEVEL_EXCEPTIONS = 0.03;
const GAP_EXCEPTIONS = 0.08;
/** And as a share of the rows. */
const MOST_EXCEPTIONS = 0.035;
/** A conclusion that is false less often than this is all but true without any premise. */
const LEAST_CHANCE = 0.05;

/** A column's cells sorted into a few cases: a gap, each common value, and last all the rest. */
interface Cases {
  position: number;
  values: Value[];
  isMeasure: boolean;
  byRow: Uint8Array;
  /** By case. */
  counts: number[];
}

function casesOf({ position, scale, codes, values, counts }: SampledColumn): Cases {
  const isMeasure = scale !== "level" && values.length > MOST_NUMBERS;
  const common = upTo(values.length)
    .filter((code) => counts[code] >= Math.max(LEAST_ROWS, LEAST_SHARE * codes.length))
    .filter((code) => !isMeasure || (values[code] === 0 && scale === "number"))
    .sort((a, b) => counts[b] - counts[a]);
  if (common.length > MOST_LEVELS) common.length = 0;
  const caseOf = new Uint8Array(values.length).fill(common.length + 1);
  common.forEach((code, at) => (caseOf[code] = at + 1));
  const byRow = Uint8Array.from(codes, (code) => (code < 0 ? 0 : caseOf[code]));
  const caseCounts = new Array<number>(common.length + 2).fill(0);
  for (const each of byRow) caseCounts[each]++;
  return {
    position,
    values: [null, ...common.map((code) => values[code])],
    isMeasure,
    byRow,
    counts: caseCounts,
  };
}

/** Rows in which a conclusion is true, and rows in which it is false. */
type Split = [agreeing: number, differing: number];

const pooled = (splits: readonly Split[]): Split => [
  sum(splits.map(([a]) => a)),
  sum(splits.map(([, b]) => b)),
];
const flipped = ([a, b]: Split): Split => [b, a];

/** The cases as a statement. The last case has no values to list, so it is stated by exclusion. */
function statementOf({ position, values, counts }: Cases, chosen: readonly number[]): Statement {
  const negated = chosen.includes(values.length);
  const listed = values.filter((_, at) => counts[at] > 0 && chosen.includes(at) !== negated);
  return { column: position, values: listed, negated };
}

/** The premise, from the cases of one column, under which a conclusion holds. `splits` is by case. */
function implicationOf(
  cases: Cases,
  splits: Split[],
  conclusion: Statement,
  allowed: number,
  threshold: number,
): ProposedRule<Implication> | undefined {
  const all = pooled(splits);
  const chance = all[1] / sum(all);
  const splitOf = (chosen: number[]): Split => pooled(chosen.map((at) => splits[at]));
  const isKept = (split: Split, p: number, spare = 0): boolean =>
    split[1] <= spare + Math.min(allowed * p, MOST_EXCEPTIONS) * sum(split);
  const evidenceFor = (chosen: number[], p: number): number =>
    evidenceOf({ tested: sum(splitOf(chosen)), broken: splitOf(chosen)[1] }, p);
  const met = upTo(splits.length).filter((at) => sum(splits[at]) > 0);
  const present = met.filter((at) => at > 0);
  const proposal = (
    chosen: number[],
    isMutual: boolean,
    evidence: number,
  ): ProposedRule<Implication> => {
    const isPresence = chosen.join() === present.join();
    const premise = isPresence
      ? { ...statementOf(cases, [0]), negated: true }
      : statementOf(cases, chosen);
    return { rule: { form: "implication", premise, conclusion, isMutual }, evidence, threshold };
  };

  // A rule both ways is judged as a whole, and may be about the rarest of conclusions.
  const leaning = met.filter((at) => splits[at][0] > splits[at][1]);
  const others = met.filter((at) => !leaning.includes(at));
  if (
    leaning.length > 0 &&
    others.length > 0 &&
    isKept(splitOf(leaning), chance) &&
    isKept(flipped(splitOf(others)), 1 - chance)
  ) {
    // Each case could have fallen on either side.
    const evidence = evidenceFor(leaning, chance) - (met.length - 2) * Math.LN2;
    return conclusion.negated ? undefined : proposal(leaning, true, evidence);
  }
  if (!(chance >= LEAST_CHANCE)) return undefined;
  if (isKept(splitOf(present), chance))
    return proposal(present, false, evidenceFor(present, chance));

  // A mere tendency has cases at every rate, so a premise must stand out from the nearest of them.
  const rivals = met.filter((at) => !isKept(splits[at], chance, 1));
  const nearest = Math.min(
    chance,
    ...rivals.map((at) => (splits[at][1] + 1) / (sum(splits[at]) + 2)),
  );
  const chosen = met.filter(
    (at) =>
      at < cases.values.length &&
      isKept(splits[at], nearest, 1) &&
      evidenceFor([at], nearest) > threshold,
  );
  return chosen.length > 0 ? proposal(chosen, false, evidenceFor(chosen, nearest)) : undefined;
}

function implicationsBetween(
  from: Cases,
  to: Cases,
  threshold: number,
): ProposedRule<Implication>[] {
  const width = to.counts.length;
  const table = new Int32Array(from.counts.length * width);
  for (let row = 0; row < to.byRow.length; row++) table[from.byRow[row] * width + to.byRow[row]]++;
  return to.values.flatMap((value, at) => {
    if (to.counts[at] < LEAST_ROWS) return [];
    const splits = from.counts.map((count, each): Split => {
      const [agreeing, gaps] = [table[each * width + at], at === 0 ? 0 : table[each * width]];
      return [agreeing, count - agreeing - gaps];
    });
    const conclusion = statementOf(to, [at]);
    const allowed = value === null || to.isMeasure ? GAP_EXCEPTIONS : LEVEL_EXCEPTIONS;
    const found = [implicationOf(from, splits, conclusion, allowed, threshold)];
    if (value === null)
      found.push(
        implicationOf(
          from,
          splits.map(flipped),
          { ...conclusion, negated: true },
          allowed,
          threshold,
        ),
      );
    return found.filter((each) => each !== undefined);
  });
}

export function proposeImplications({ columns }: RuleSample): ProposedRule<Implication>[] {
  const varied = columns
    .map(casesOf)
    .filter(({ counts }) => counts.filter((count) => count > 0).length > 1);
  const pairings = withPartners(varied, MOST_PAIRS);
  const casesIn = (some: Cases[]): number => sum(some.map(({ counts }) => counts.length));
  const threshold = thresholdAmong(
    sum(pairings.map(([from, partners]) => from.counts.length * casesIn(partners))),
  );
  return pairings.flatMap(([from, partners]) =>
    partners.flatMap((to) => implicationsBetween(from, to, threshold)),
  );
}
