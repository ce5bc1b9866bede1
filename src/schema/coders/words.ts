import type { Constraint } from "../codec.js";
import { CellError } from "../errors.js";
import type { WordsCoding } from "../transforms.js";
import { foldWord, splitWords } from "../words.js";
import type { Coder, CoderContext, Present } from "./coder.js";

/** Text and tags. Words that have no feature are passed over. */
export function wordsCoder({ split, separator, words }: WordsCoding, context: CoderContext): Coder {
  const list = words.map(({ word, feature }) => ({ word, featureId: context.idOf(feature) }));
  const featureIds = list.map(({ featureId }) => featureId);
  const ids = new Map(list.map(({ word, featureId }) => [foldWord(word), featureId]));
  const idsIn = (cell: Present): number[] =>
    splitWords(String(cell), split).flatMap((word) => ids.get(foldWord(word)) ?? []);

  return {
    featureIds,
    write(cell, row) {
      for (const featureId of featureIds) row[featureId] = 0;
      for (const featureId of idsIn(cell)) row[featureId] = 1;
    },
    isObserved: (row) => !Number.isNaN(row[featureIds[0]]),
    read: (row) =>
      list.flatMap(({ word, featureId }) => (row[featureId] === 1 ? word : [])).join(separator),
    format: String,
    among(cells) {
      const alternatives = new Map<string, Constraint[]>();
      for (const present of cells.map((cell) => new Set(idsIn(cell)))) {
        const all = featureIds.map((featureId) => ({ featureId, value: +present.has(featureId) }));
        alternatives.set([...present].sort().join(), all);
      }
      return [...alternatives.values()];
    },
    within() {
      throw new CellError(context.column, "words have no order, so it takes no range.");
    },
    target: () => ({ outcomes: [], words: { gate: [], list } }),
  };
}
