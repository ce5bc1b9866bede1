import { sum } from "../../common/numbers.js";
import { whole } from "../../common/wording.js";
import { MAX_BOUNDED_LEVELS } from "../levels.js";
import type { Profile } from "../survey/profile.js";
import { CELLS_KEPT } from "../survey/tally.js";
import type { Guess } from "../types.js";
import { foldWord, splitWords } from "../words.js";

/** Below this many cells, that they all differ says little. */
const FEW_CELLS = 20;

/** How many different cells are looked into for words. */
const SAMPLE_SIZE = 2000;

/** Lists of labels, drawn from far fewer labels than there are lists. */
function areTags(sample: string[]): boolean {
  const lists = sample.map((cell) => splitWords(cell, "phrases"));
  const labels = new Set(lists.flat().map(foldWord));
  // Cells that all have the same parts, such as "Austin, TX", are names.
  const lengthsVary = lists.some((list) => list.length !== lists[0].length);
  const several = lists.filter((list) => list.length > 1).length;
  const isShort = sum([...labels].map((label) => label.split(" ").length)) <= 3 * labels.size;
  return (
    sample.length >= 8 &&
    lengthsVary &&
    several >= sample.length / 2 &&
    isShort &&
    labels.size <= 0.6 * sample.length
  );
}

/** A category, unless so many cells differ that it could teach nothing. */
export function guessLevels({ cells, tally, present }: Profile): Guess {
  const listed = sum(cells.values());
  const { size } = cells;
  const amount = tally.isComplete ? whole(size) : `over ${whole(size)}`;
  const isNearlyUnique = present >= FEW_CELLS && size > 0.9 * listed && tally.numbers.count === 0;
  if (isNearlyUnique || (tally.dropped > 0 && size >= CELLS_KEPT / 2)) {
    const remedy = "Declare it unbounded_categorical to model it.";
    return {
      type: "unused",
      why: `With ${amount} different values, it looks like an identifier. ${remedy}`,
    };
  }
  if (size > MAX_BOUNDED_LEVELS)
    return { type: "unbounded_categorical", why: `It has ${amount} different values.` };
  // By Good and Turing, the share of cells that came once is the chance that the next one is new.
  const singles = [...cells.values()].filter((count) => count === 1).length;
  if (singles < 5 || singles < present / 200) return { type: "categorical" };
  const why = `${singles} of its ${size} values come only once, so new rows may well bring others.`;
  return { type: "unbounded_categorical", why };
}

/** The type of a column that is not mainly numbers or dates. */
export function guessStrings(profile: Profile): Guess {
  const { cells } = profile;
  const sample = [...cells.keys()].slice(0, SAMPLE_SIZE);
  if (areTags(sample)) return { type: "tags", why: "Its cells are lists of labels." };
  const wordsOf = (cell: string): number =>
    /[\s\P{ASCII}]/u.test(cell)
      ? splitWords(cell, "text").filter((word) => /\p{L}/u.test(word)).length
      : 1;
  const words = sum(sample.map(wordsOf)) / sample.length;
  const listed = sum(cells.values());
  const isVaried =
    cells.size >= FEW_CELLS &&
    (cells.size > listed / 2 || cells.size > MAX_BOUNDED_LEVELS * (words < 5 ? 4 : 1));
  if (words >= 3 && isVaried)
    return {
      type: "text",
      why: "Its cells are phrases that mostly differ, so its common words are modelled.",
    };
  return guessLevels(profile);
}
