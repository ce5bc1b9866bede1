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
} as const;
export const WORD_SLOT = /[\ue100-\ue105]/g;

/** A list with fewer words left gives way to Latin ones. */
const LEAST_CHOICE = 20;
const TITLES = new Map<string, string>([
  ...["mr", "master", "sir", "herr"].map((title) => [title, WORD_SLOTS.male] as const),
  ...["mrs", "ms", "miss", "mme", "mlle", "frau"].map(
    (title) => [title, WORD_SLOTS.female] as const,
  ),
  ...["dr", "prof", "rev", "jr", "sr"].map((title) => [title, WORD_SLOTS.given] as const),
]);
const NAME_WORD = /\p{L}[\p{L}\p{M}'’-]*/gu;

const lists = once((): Record<string, readonly string[]> => {
  const { female, male, surname, town, word } = JSON.parse(wordListsJson()) as Record<
    string,
    string[]
  >;
  return {
    [WORD_SLOTS.female]: female,
    [WORD_SLOTS.male]: male,
    [WORD_SLOTS.given]: [...female, ...male],
    [WORD_SLOTS.surname]: surname,
    [WORD_SLOTS.town]: town,
    [WORD_SLOTS.word]: word,
  };
});

/** The slot of each name in the lists. */
const knownNames = once(() => {
  const { surname, female, male } = WORD_SLOTS;
  const entries = [surname, female, male].flatMap((slot) =>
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
  const { given, surname, female, male } = WORD_SLOTS;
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
    const sex = hints.find((slot) => slot === female || slot === male) || given;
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

/** Other words become `proper` nouns or Latin words; the finest pattern keeps those that are common. */
export function wordPatterns(
  text: string,
  isCommon: (run: string) => boolean,
  proper: string,
): string[] {
  const slotsOf = (run: string): string => {
    if (/\p{N}/u.test(run) || /^[A-Za-z]{1,2}$|^[A-Z]{3}$/.test(run)) return slotsOfRun(run);
    return /^\p{Ll}/u.test(run) ? WORD_SLOTS.word : proper;
  };
  const keeping = (isKept: (run: string) => boolean): string =>
    text.replace(RUN, (run) => (isKept(run) ? run : slotsOf(run)));
  const fine = keeping((run) => isCommon(run) && !/\p{N}/u.test(run));
  return [...(fine === text ? [] : [fine]), keeping(() => false)];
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
