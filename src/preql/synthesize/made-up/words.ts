/** The slots of patterns that stand for whole words, and the lists that fill them. */
import { wordListsJson } from "../../../common/host.js";
import { once } from "../../../common/once.js";
import type { Random } from "../../../model/random.js";
import { foldWord } from "../../../schema/words.js";
import { RUN, slotsOfRun } from "./codes.js";

export const WORD_SLOTS = {
  female: "\ue100",
  male: "\ue101",
  given: "\ue102",
  surname: "\ue103",
  town: "\ue104",
  word: "\ue105",
  /** Stands where a given name does not tell the sex, so that it contradicts no other column. */
  unisex: "\ue106",
} as const;
export const WORD_SLOT = /[\ue100-\ue106]/g;

/** A list with fewer words left gives way to Latin ones. */
const LEAST_CHOICE = 20;
const TITLES = new Map<string, string>([
  ...["mr", "master", "sir", "herr"].map((title) => [title, WORD_SLOTS.male] as const),
  ...["mrs", "ms", "miss", "mme", "mlle", "frau"].map(
    (title) => [title, WORD_SLOTS.female] as const,
  ),
  ...["dr", "prof", "rev", "jr", "sr"].map((title) => [title, WORD_SLOTS.given] as const),
]);
/** They are the frame of an address, and tell of nobody. */
const ADDRESS_WORD =
  /^(?:st|street|rd|road|ave?|avenue|lane|ln|drive|dr|blvd|boulevard|way|ct|court|pl|place|sq|square|apt|suite|ste|unit|flat|floor|po|box|[nsew]|[ns][ew]|north|south|east|west|rue|via|calle|de|la)$/i;
const NAME_WORD = /\p{L}[\p{L}\p{M}'’-]*/gu;

const lists = once((): Record<string, readonly string[]> => {
  const { female, male, unisex, surname, town, word } = JSON.parse(wordListsJson()) as Record<
    string,
    string[]
  >;
  return {
    [WORD_SLOTS.female]: female,
    [WORD_SLOTS.male]: male,
    [WORD_SLOTS.given]: [...female, ...male],
    [WORD_SLOTS.unisex]: unisex,
    [WORD_SLOTS.surname]: surname,
    [WORD_SLOTS.town]: town,
    [WORD_SLOTS.word]: word,
  };
});

/** The slot of each name in the lists. */
const knownNames = once(() => {
  const { surname, female, male, unisex } = WORD_SLOTS;
  const entries = [surname, female, male, unisex].flatMap((slot) =>
    lists()[slot].map((name) => [foldWord(name), slot] as const),
  );
  return new Map<string, string>(entries);
});

/** Whether the text has a title or a known name in it, and no digit. */
export function looksLikeName(text: string): boolean {
  const words = (text.match(NAME_WORD) ?? []).map(foldWord);
  const isKnown = (word: string): boolean => TITLES.has(word) || knownNames().has(word);
  return !/\d/.test(text) && words.length <= 8 && words.some(isKnown);
}

/** A name keeps its titles, its punctuation and its sex. One word alone is of the `lone` slot. */
export function namePatterns(text: string, lone?: string): string[] {
  const { unisex, surname, female, male } = WORD_SLOTS;
  const patternOf = (name: string): string => {
    const words = (name.match(NAME_WORD) ?? []).map(foldWord);
    const names = words.filter((word) => !TITLES.has(word));
    const surnameAt = name.includes(",") ? 0 : names.length - 1;
    const isGiven = (at: number): boolean =>
      names.length === 1
        ? (lone ?? knownNames().get(names[0]) ?? surname) !== surname
        : at !== surnameAt;
    const hints = [
      ...words.map((word) => TITLES.get(word)),
      ...names.map((word, at) => isGiven(at) && knownNames().get(word)),
    ];
    const sex = hints.find((slot) => slot === female || slot === male) || unisex;
    let at = 0;
    return name.replace(/\p{N}+/gu, slotsOfRun).replace(NAME_WORD, (word) => {
      if (TITLES.has(foldWord(word))) return word;
      const slot = isGiven(at++) ? sex : surname;
      return /^[A-Z]$/.test(word) ? slotsOfRun(word) : slot;
    });
  };
  const short = text
    .replace(/\s*["(].*/, "")
    .split(/\s+/)
    .slice(0, 3)
    .join(" ");
  return [patternOf(text), patternOf(short || text)];
}

/** Words that are not kept become `proper` nouns or Latin words, and numbers other numbers. */
export function wordPattern(
  text: string,
  isKept: (run: string) => boolean,
  proper: string,
): string {
  return text.replace(RUN, (run) => {
    if (/\p{N}/u.test(run)) return slotsOfRun(run);
    if (isKept(run)) return run;
    if (/^[A-Za-z]{1,2}$|^[A-Z]{3}$/.test(run)) return slotsOfRun(run);
    return /^\p{Ll}/u.test(run) ? WORD_SLOTS.word : proper;
  });
}

/** The finer pattern keeps the common words, unless that is the whole value. */
export function wordPatterns(
  text: string,
  isCommon: (run: string) => boolean,
  proper: string,
): string[] {
  const fine = wordPattern(text, isCommon, proper);
  return [...(fine === text ? [] : [fine]), wordPattern(text, () => false, proper)];
}

/** An address keeps its frame, as in "12 … St, Apt 3", but never its street. */
export function addressPatterns(text: string, isCommon: (run: string) => boolean): string[] {
  const isFrame = (run: string): boolean => ADDRESS_WORD.test(run) && isCommon(run);
  return [text, text.split(/[,\n]/)[0]].map((part) =>
    wordPattern(part, isFrame, WORD_SLOTS.surname),
  );
}

/** Draws a word for a slot, other than those that `isRare` in the real column. */
export function wordDrawer(
  isRare: (word: string) => boolean,
  random: Random,
): (slot: string) => string {
  const choices = new Map<string, readonly string[]>();
  const choiceOf = (slot: string): readonly string[] => {
    const own = lists()[slot].filter((word) => !isRare(word));
    if (own.length >= LEAST_CHOICE) return own;
    const latin = lists()[WORD_SLOTS.word];
    const pairs = latin.map((word, at) => word + latin[(at + 1) % latin.length]);
    return slot === WORD_SLOTS.word
      ? pairs
      : pairs.map((word) => word[0].toUpperCase() + word.slice(1));
  };
  return (slot) => {
    const words = choices.get(slot) ?? choiceOf(slot);
    choices.set(slot, words);
    return words[random.below(words.length)];
  };
}
