import { whole } from "../../common/wording.js";
import { modelFor } from "../../model/feature.js";
import { compareText } from "../feature-list.js";
import { detached } from "../survey/tally.js";
import { foldWord, splitWords } from "../words.js";
import type { FitContext, Fitter } from "./fitter.js";

/** A word is modelled if this share of the cells contains it. */
const LEAST_SHARE = 0.01;
const MOST_WORDS = 2000;
const WORDS_COUNTED = 200_000;

/**
 * Labels hold spaces when the column has another separator, and its labels with spaces are mostly
 * not just runs of labels that also stand alone.
 */
function labelsHoldSpaces(cells: string[]): boolean {
  if (!cells.some((cell) => /[,;|]/.test(cell))) return false;
  const labels = new Set(cells.flatMap((cell) => splitWords(cell, "phrases")).map(foldWord));
  const spaced = [...labels].filter((label) => /\s/.test(label));
  const runs = spaced.filter((label) => splitWords(label, "tags").some((word) => labels.has(word)));
  return 2 * runs.length < spaced.length;
}

export function wordsFitter(context: FitContext, type: "text" | "tags"): Fitter {
  const { profile, features } = context;
  const sample = type === "tags" ? [...profile.cells.keys()] : [];
  const split = labelsHoldSpaces(sample) ? "phrases" : type;
  const separator = sample.map((cell) => /[,;|] ?/.exec(cell)?.[0]).find(Boolean) ?? " ";
  const counts = new Map<string, { word: string; count: number }>();
  let cellCount = 0;

  /** Forgets the rarer half of the words, which are far below the share that is modelled. */
  const prune = (): void => {
    const median = Float64Array.from(counts.values(), ({ count }) => count).sort()[
      counts.size >> 1
    ];
    for (const [key, { count }] of counts) if (count <= median) counts.delete(key);
  };
  return {
    add(cell, times) {
      cellCount += times;
      for (const [key, word] of new Map(
        splitWords(cell, split).map((each) => [foldWord(each), each]),
      )) {
        const entry = counts.get(key);
        if (entry) entry.count += times;
        else
          counts.set(detached(key), {
            word: detached(type === "text" ? word.toLowerCase() : word),
            count: times,
          });
      }
      if (counts.size > WORDS_COUNTED) prune();
    },
    finish() {
      const total = type === "tags" ? cellCount + profile.counts.missing : cellCount;
      // In a short table, a word that came once would only name its row, and link it to anything.
      const least = Math.max(LEAST_SHARE * total, type === "text" ? 2 : 0);
      const common = [...counts]
        .filter(([, { count }]) => count >= least)
        .sort((a, b) => b[1].count - a[1].count || compareText(a[0], b[0]));
      if (common.length === 0) {
        const reason = "No word recurs in 1% of its cells, so there is nothing to model.";
        (profile.spec.type ? context.warn : context.remark)(reason);
        return undefined;
      }
      if (common.length > MOST_WORDS)
        context.warn(
          `Only its ${whole(MOST_WORDS)} commonest words are modelled, which is the limit.`,
        );
      const words = common.slice(0, MOST_WORDS).map(([key, { word }]) => {
        const feature = features.add(
          profile.name,
          { model: modelFor("boolean"), hyperpriors: profile.spec.hyperpriors },
          key,
        );
        return { word, feature };
      });
      return { form: "words", split, separator, words };
    },
  };
}
