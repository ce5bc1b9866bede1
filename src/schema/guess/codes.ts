import { sum } from "../../common/numbers.js";

/** A value, and the number of cells that hold it. */
export interface Counted {
  value: number;
  count: number;
}

/** A value at one end of a column that seems to be no measurement. */
export interface Suspect extends Counted {
  /** Its distance from the other values; 0 if it is too near them to be sure of. */
  gap: number;
}

/** A value that comes less often is a wild cell, not a code. */
export const REPEATS_FOR_CODE = 3;
/** A value is wild that lies this many of the other values' ranges away from them. */
export const WILD_RANGES = 100;
/** Surveys have up to this many codes side by side, as −9 to −1. */
const LONGEST_RUN = 9;
/** The outermost values, whose spacing and counts a suspect is held against. */
const NEIGHBOURS = 5;

/** Whether values are of the sort that people choose for codes, given the values beside them. */
export type LooksChosen = (run: readonly number[], others: readonly number[]) => boolean;

/** Runs of nines or of another digit, such as 9, 98, 777 and 99.9, or the only negative values. */
export const looksChosenNumber: LooksChosen = (run, others) => {
  if (run.every((x) => x < 0 && Number.isInteger(x)) && others.every((x) => x >= 0)) return true;
  const digits = run.map((x) => String(Math.abs(x)).replace(".", ""));
  // Prices end in nines as well.
  if (others.filter((x) => /9$/.test(String(x))).length > others.length / 2) return false;
  const isMarked = (text: string): boolean => /^(?:[89]|9+[6-9]|([6-8])\1+)$/.test(text);
  return digits.some(isMarked) && digits.every((text) => isMarked(text) || text === "7");
};

/** The turn of a year, as in 1900-01-01 and 9999-12-31, unless the other dates are such too. */
export const looksChosenDate: LooksChosen = (run, others) => {
  const isTurn = (time: number): boolean => /-(?:01-01|12-3.)T/.test(new Date(time).toISOString());
  return run.every(isTurn) && others.filter(isTurn).length <= others.length / 2;
};

/** The gap between a run of values at one end and the `rest`, outermost first, if it is suspect. */
function suspectGap(run: Counted[], rest: Counted[], looksChosen: LooksChosen): number | undefined {
  const [values, others] = [run, rest].map((all) => all.map(({ value }) => value));
  const distance = (a: number, b: number): number => Math.abs(a / 2 - b / 2) * 2;
  const gap = Math.min(distance(values[values.length - 1], others[0]), Number.MAX_VALUE);
  // The far end may have its own codes.
  const range = distance(others[0], others[others.length - 1 - Math.min(others.length >> 2, 3)]);
  const near = rest.slice(0, NEIGHBOURS);
  const spacing = Math.max(...near.slice(1).map(({ value }, at) => distance(value, others[at])));
  const count = Math.max(...run.map((each) => each.count));
  const recurs = count >= REPEATS_FOR_CODE;
  const isSpike = recurs && near.every((each) => each.value === 0 || count > 2.5 * each.count);
  const isLong = rest.length >= NEIGHBOURS;
  if (gap > (isLong ? WILD_RANGES : 1e6) * range) return gap;
  if (!looksChosen(values, others)) {
    const standsApart = gap > 10 * spacing && gap > (isSpike ? range / 4 : range);
    const areRound = values.every((x) => Number.isInteger(x) || String(x).length <= 8);
    return run.length <= 2 && areRound && recurs && isLong && standsApart ? gap : undefined;
  }
  // After a thin tail of small counts, a few 8s or 9s are more of the same.
  const isThin = rest[0].count < 0.03 * sum(rest.map((each) => each.count));
  if (values[0] > 0 && values[0] < 10 && isThin && count < 2.5 * rest[0].count) return undefined;
  if (!recurs) return isLong && gap > 3 * range ? gap : undefined;
  const isSoleNegative = values[0] < 0 && others[0] >= 0;
  if (
    isSoleNegative
      ? gap > 2.5 * spacing || (isSpike && isLong)
      : gap > 2.5 * spacing && gap > range / 10
  )
    return gap;
  // A scale from −3 to 3 may skip zero too.
  const skipsZero = isSoleNegative && gap > spacing && values[0] !== -others[others.length - 1];
  const isBeside = rest.length >= 8 && run.length === 1 && (isSpike || isSoleNegative);
  return isBeside || (skipsZero && isLong) ? 0 : undefined;
}

/** A value that looks chosen and is far commoner than any other, as 1970-01-01 among births. */
export function spikeAmong(all: readonly Counted[], looksChosen: LooksChosen): Suspect[] {
  const [first, ...rest] = all.toSorted((a, b) => b.count - a.count);
  if (rest.length < 20 || first.count < 5 + 3 * rest[0].count) return [];
  const others = rest.map(({ value }) => value);
  return looksChosen([first.value], others) ? [{ ...first, gap: 0 }] : [];
}

/**
 * Missing-value codes and wild cells, known by how they stand apart from a column's other values.
 * The further out a value lies, the less it needs to recur or to look chosen. `ends` are the lowest
 * and the highest different values, in rising order.
 */
export function suspectsAmong(ends: readonly Counted[], looksChosen: LooksChosen): Suspect[] {
  const suspects: Suspect[] = [];
  let rest = [...ends];
  /** Takes the shortest run that stands apart off the start of `rest`, or else one that is doubtful. */
  const peel = (isSure: boolean): boolean => {
    for (let length = 1; length <= Math.min(LONGEST_RUN, rest.length - 2); length++) {
      const [run, others] = [rest.slice(0, length), rest.slice(length)];
      const gap = suspectGap(run, others, looksChosen);
      if (gap === undefined || (isSure && gap === 0)) continue;
      suspects.push(...run.map((each) => ({ ...each, gap })));
      rest = others;
      return true;
    }
    return false;
  };
  for (const isSure of [true, true, false, false]) {
    while (peel(isSure) && isSure && suspects.length < LONGEST_RUN);
    rest.reverse();
  }
  // Zero is seldom a code, so a value between it and the rest lies at no end.
  const hasZero = suspects.some(({ value }) => value === 0);
  const isInside = ({ value }: Counted): boolean =>
    hasZero && value > 0 && rest.every((other) => other.value > value);
  return suspects.filter((each) => !isInside(each)).sort((a, b) => a.value - b.value);
}
