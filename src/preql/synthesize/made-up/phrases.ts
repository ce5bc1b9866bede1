/** Prose and lists of tags, made up by a chain of the words and pairs of words that k rows have. */
import { bisectLeft, cumsum, greatest, rollup } from "d3-array";
import type { Random } from "../../../model/random.js";
import { splitWords } from "../../../schema/words.js";
import type { CountedLevel } from "../real-column.js";
import { wordPattern } from "./words.js";

/** The chain is learned from at most so many different cells. */
const MOST_CELLS = 20_000;
const MOST_TRIES = 5;
const LONGEST_LABEL = 4;
/** Stands before a cell's first word, and among a word's successors for all the rare ones. */
const NONE = "";

type Chooser = (random: Random) => string;

/** In proportion to the counts. What fewer than k rows have comes out as `NONE`. */
function chooserOf(counts: ReadonlyMap<string, number>, k: number): Chooser {
  const words = [...counts].map(([word, count]) => (count >= k ? word : NONE));
  const totals = cumsum(counts.values());
  return (random) => words[bisectLeft(totals, random.uniform() * totals[words.length - 1])] ?? NONE;
}

/** Whether text is a list of short phrases, such as a film's cast. */
export function isListLike(texts: readonly string[]): boolean {
  const lists = texts.map((text) => text.split(/[,;|]/));
  const isShort = (phrase: string): boolean => splitWords(phrase, "text").length <= LONGEST_LABEL;
  return lists.filter((list) => list.length > 1 && list.every(isShort)).length > texts.length / 2;
}

export class Phrases {
  private readonly separator: string;
  private readonly ending: string;
  private readonly anyWord: Chooser;
  private readonly successors = new Map<string, Chooser>();
  /** What stands for a rare word: the pattern that most of them have. */
  private readonly rarePattern: string;

  constructor(
    values: readonly CountedLevel[],
    private readonly isList: boolean,
    k: number,
    proper: string,
  ) {
    const some = values.slice(0, MOST_CELLS);
    const commonest = (texts: string[]): string =>
      greatest(
        rollup(texts, ({ length }) => length, String),
        ([, count]) => count,
      )?.[0] ?? "";
    const separators = some.flatMap(({ text }) => /[,;|] ?/.exec(text) ?? []);
    this.separator = (isList && commonest(separators)) || " ";
    this.ending = isList ? "" : commonest(some.map(({ text }) => /[.!?。]$/.exec(text)?.[0] ?? ""));

    const [words, pairs] = [new Map<string, number>(), new Map<string, Map<string, number>>()];
    for (const { text, count } of some) {
      const own = this.wordsOf(text);
      for (const word of new Set(own)) words.set(word, (words.get(word) ?? 0) + count);
      const met = new Set<string>();
      own.forEach((word, at) => {
        const before = own[at - 1] ?? NONE;
        if (met.size === met.add(`${before}\0${word}`).size) return;
        const after = pairs.get(before) ?? new Map<string, number>();
        pairs.set(before, after.set(word, (after.get(word) ?? 0) + count));
      });
    }
    this.anyWord = chooserOf(words, k);
    for (const [word, after] of pairs)
      if (word === NONE || (words.get(word) ?? 0) >= k)
        this.successors.set(word, chooserOf(after, k));
    const rare = [...words].filter(([, count]) => count < k).slice(0, 1000);
    const patterns = rare.map(([word]) => wordPattern(word, () => false, proper));
    this.rarePattern = commonest(patterns) || proper;
  }

  /**
   * A pattern is a number of words: exactly, or the power of 2 below. The finest of a list also has
   * its first label, through which it goes with the other columns.
   */
  patternsOf(text: string): string[] {
    const words = this.wordsOf(text);
    const length = Math.max(words.length, 1);
    const lengths = [length, 2 ** Math.floor(Math.log2(length))].map(String);
    return this.isList && words.length > 1 ? [`${length} ${words[0]}`, ...lengths] : lengths;
  }

  /** Text with slots in the place of rare words. */
  draft(pattern: string, random: Random): string {
    const [, length, first] = /^(\d+) ?(.*)$/s.exec(pattern) ?? [];
    const words = first ? [first] : [];
    for (let before = first; words.length < Number(length);) {
      let word = this.successors.get(before)?.(random) || this.anyWord(random);
      for (let tries = 1; this.isList && words.includes(word); tries++)
        word = tries < MOST_TRIES ? this.anyWord(random) : NONE;
      words.push(word || this.rarePattern);
      before = word || this.rarePattern;
    }
    return words.join(this.separator) + this.ending;
  }

  private wordsOf(text: string): string[] {
    return splitWords(text, !this.isList ? "text" : this.separator === " " ? "tags" : "phrases");
  }
}
