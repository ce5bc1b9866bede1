import { parsePlainNumber } from "../table/spelling/number.js";

/** The most levels that a dd feature holds. */
export const MAX_BOUNDED_LEVELS = 256;

/** What an unbounded category gives for a level that training lacked. */
export const OTHER_LEVEL = "_OTHER";

/** Whether so few different numbers among so many cells are codes for levels. */
export function areFewCodes(distinct: number, present: number): boolean {
  return distinct <= 6 && present >= 4 * distinct;
}

/** Pairs of false and true. */
export const TRUTH_WORDS = [
  ["false", "true"],
  ["no", "yes"],
  ["0", "1"],
  ["f", "t"],
  ["n", "y"],
  ["off", "on"],
] as const;

const TRUTHS = new Map<string, number>(
  TRUTH_WORDS.flatMap((pair) => pair.map((word, truth) => [word, truth] as const)),
);

/** 1 or 0 for any usual spelling of true or false. */
export function truthOf(text: string): number | undefined {
  return TRUTHS.get(text) ?? TRUTHS.get(levelKey(text).toLowerCase());
}

/**
 * What spellings of one level share: `1.0` and `1`, or composed and decomposed accents. A code with
 * leading zeros is not its number, and neither is `1.10`, which may be a version or a section.
 */
export function levelKey(text: string): string {
  return /^-?(?:0|[1-9]\d*)\.0+$/.test(text) ? text.replace(/\.0+$/, "") : text.normalize();
}

/** The levels' numbers if each is a different number, and none is a code such as `02134`. */
export function numbersOf(levels: readonly string[]): number[] | undefined {
  const numbers = levels.map((level) => (hasLeadingZero(level) ? NaN : parsePlainNumber(level)));
  const areExact = numbers.every((number) => Math.abs(number) <= Number.MAX_SAFE_INTEGER);
  return areExact && new Set(numbers).size === levels.length ? numbers : undefined;
}

export function hasLeadingZero(text: string): boolean {
  return text.charCodeAt(0) === 48 && /^0\d+$/.test(text);
}

/** Finds a level's code from the level as written, or from another spelling of its number. */
export class LevelIndex {
  private readonly codes = new Map<string, number>();
  private readonly codesByNumber = new Map<number, number>();

  constructor(levels: readonly string[]) {
    levels.forEach((level, code) => this.codes.set(levelKey(level), code));
    levels.forEach((level, code) => this.codes.set(level, code));
    numbersOf(levels)?.forEach((number, code) => this.codesByNumber.set(number, code));
  }

  codeOf(text: string): number | undefined {
    const code = this.codes.get(text) ?? this.codes.get(levelKey(text));
    if (code !== undefined || hasLeadingZero(text)) return code;
    return this.codesByNumber.get(parsePlainNumber(text));
  }
}
