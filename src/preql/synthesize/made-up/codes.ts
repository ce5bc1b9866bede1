/** A pattern is text in which some characters are slots. These are the slots of codes. */
import { greatest } from "d3-array";
import { sum } from "../../../common/numbers.js";
import type { Random } from "../../../model/random.js";

const [DIGITS, LOWER] = ["0123456789", "abcdefghijklmnopqrstuvwxyz"];
const UPPER = LOWER.toUpperCase();
/** What a character may be replaced by. The slot of each is a character of the private use area. */
const ALPHABETS = [
  DIGITS,
  DIGITS.slice(1),
  UPPER,
  LOWER,
  `${DIGITS}abcdef`,
  `${DIGITS}ABCDEF`,
  DIGITS + UPPER,
  DIGITS + LOWER,
  DIGITS + UPPER + LOWER,
  "89ab",
  "89AB",
];
const FIRST_SLOT = 0xe000;
const slotOf = (alphabet: string): string =>
  String.fromCharCode(FIRST_SLOT + ALPHABETS.indexOf(alphabet));
const alphabetOf = (slot: string): string | undefined => ALPHABETS[slot.charCodeAt(0) - FIRST_SLOT];

/** A run of letters or of digits. */
export const RUN = /\p{L}[\p{L}\p{M}]*|\p{N}+/gu;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** Of a pattern's codes, this many are told apart by counting, which doubles do exactly. */
const MOST_COUNTED = 2 ** 46;

/** A slot for each character. A number that does not begin with 0 never will. */
export function slotsOfRun(run: string): string {
  return Array.from(run, (character, at) => {
    if (/\p{N}/u.test(character))
      return slotOf(at === 0 && character !== "0" ? DIGITS.slice(1) : DIGITS);
    return slotOf(/\p{Lu}/u.test(character) ? UPPER : LOWER);
  }).join("");
}

/** From the finest to the coarsest: with its common runs kept, by letters and digits, by its length. */
export function codePatterns(
  texts: readonly string[],
  isCommon: (run: string) => boolean,
): (text: string) => string[] {
  const used = [
    ...new Set(
      texts
        .slice(0, 1000)
        .join("")
        .match(/[a-z\d]/gi),
    ),
  ];
  const alphabet =
    ALPHABETS.slice(0, -2).find((each) => used.every((one) => each.includes(one))) ??
    DIGITS + UPPER + LOWER;
  const blank = (text: string): string => text.replace(/[\p{L}\p{N}]/gu, slotOf(alphabet));
  return (text) => {
    if (UUID.test(text)) {
      const [slots, variant] = [blank(text), slotOf(/[A-F]/.test(text) ? "89AB" : "89ab")];
      return [`${slots.slice(0, 14)}4${slots.slice(15, 19)}${variant}${slots.slice(20)}`];
    }
    const runs = text.match(RUN) ?? [];
    // Where all runs are common, the longest must go, as it is likeliest to be a serial number.
    const serial = runs.every(isCommon) && greatest(runs.toReversed(), ({ length }) => length);
    const fine = text.replace(RUN, (run) =>
      run !== serial && isCommon(run) ? run : slotsOfRun(run),
    );
    return [fine, text.replace(RUN, slotsOfRun), blank(text)];
  };
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** Goes through a pattern's codes in a scattered order, and meets none twice within a lap. */
export class CodeSequence {
  /** The codes in a lap. */
  readonly size: number;
  private readonly characters: string[];
  /** By character: what may stand there. */
  private readonly alphabets: (string | undefined)[];
  /** The slots from here on are counted through, and those before are filled at random. */
  private readonly firstCounted: number;
  private readonly stride: number;
  private state: number;

  constructor(
    pattern: string,
    private readonly random: Random,
  ) {
    this.characters = [...pattern];
    this.alphabets = this.characters.map(alphabetOf);
    let [size, first] = [1, this.characters.length];
    for (; first > 0 && size < MOST_COUNTED / 64; first--)
      size *= this.alphabets[first - 1]?.length ?? 1;
    // A stride that shares no factor with the size visits every code.
    let stride = Math.ceil(size * (0.3 + 0.4 * random.uniform()));
    while (gcd(size, stride) !== 1) stride++;
    [this.size, this.firstCounted, this.stride] = [size, first, stride];
    this.state = random.below(size);
  }

  next(): string {
    const { characters, alphabets, firstCounted, random } = this;
    let rest = (this.state = (this.state + this.stride) % this.size);
    let [code, carry] = ["", 0];
    for (let at = characters.length - 1; at >= 0; at--) {
      const alphabet = alphabets[at];
      if (!alphabet) {
        code = characters[at] + code;
        continue;
      }
      const digit = at < firstCounted ? random.below(alphabet.length) : rest % alphabet.length;
      rest = Math.floor(rest / alphabet.length);
      code = alphabet[(digit + carry) % alphabet.length] + code;
      carry += digit;
    }
    return code;
  }
}

/** How many of the pattern's characters are slots of codes. */
export const slotCountOf = (pattern: string): number =>
  sum(Array.from(pattern, (character) => Number(alphabetOf(character) !== undefined)));
