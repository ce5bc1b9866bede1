import { didYouMean } from "../../common/nearest.js";
import { quote, whole } from "../../common/wording.js";
import { modelFor } from "../../model/feature.js";
import { CellError } from "../errors.js";
import { knownOrder } from "../guess/scales.js";
import { levelKey, MAX_BOUNDED_LEVELS, TRUTH_WORDS, truthOf } from "../levels.js";
import { foldWord } from "../words.js";
import { addMainFeature, type FitContext, type Fitter } from "./fitter.js";
import { LevelCounts } from "./level-counts.js";

export const MAX_LEVELS = 1_000_000;

/** The other word of a pair such as Yes and No, in the same case. */
function opposite(word: string): string {
  const lower = levelKey(word).toLowerCase();
  const other =
    TRUTH_WORDS.find((pair) => pair.some((each) => each === lower))?.[1 - Number(truthOf(word))] ??
    "";
  if (word === word.toLowerCase()) return other;
  return word === word.toUpperCase()
    ? other.toUpperCase()
    : other[0].toUpperCase() + other.slice(1);
}

export function booleanFitter(context: FitContext): Fitter {
  const { name, spec } = context.profile;
  const spellings = [new LevelCounts(), new LevelCounts()];
  return {
    add(cell, times) {
      const truth = spec.levels?.includes(cell) ? spec.levels.indexOf(cell) : truthOf(cell);
      if (truth === undefined) {
        const remedy = "Use true and false, yes and no, or 1 and 0, or the type categorical.";
        throw new CellError(name, `${quote(cell)} is not a boolean. ${remedy}`);
      }
      spellings[truth].add(cell, times);
    },
    finish() {
      const [no, yes] = spec.levels ?? spellings.map((counts) => counts.levels().at(0));
      const pair: [string, string] = [
        no ?? opposite(yes ?? "true"),
        yes ?? opposite(no ?? "false"),
      ];
      return {
        form: "boolean",
        feature: addMainFeature(context, { model: modelFor("boolean") }),
        spellings: pair,
      };
    },
  };
}

function orderOf(levels: string[], declared: string[] | undefined, context: FitContext): number[] {
  let ordered = declared ?? knownOrder(levels);
  if (!ordered) {
    ordered = levels.toSorted(new Intl.Collator("en", { numeric: true }).compare);
    const shown = ordered.slice(0, 8).join(" < ") + (ordered.length > 8 ? " < ..." : "");
    context.warn(
      `Its levels are taken in the order ${shown}. A codebook's "levels" can give another.`,
    );
  }
  const codes = new Map(levels.map((level, code) => [levelKey(level), code]));
  return ordered.map((level) => codes.get(levelKey(level)) as number);
}

/** Short codes are left alone, as their case often matters. */
function warnOfLookalikes(levels: string[], context: FitContext): void {
  const keys = levels.map((level) =>
    foldWord(level)
      .replace(/\s+/g, " ")
      .replace(/[.,;:!]+$/, ""),
  );
  const repeat = keys.findIndex((key, code) => key.length > 2 && keys.indexOf(key) < code);
  if (repeat < 0) return;
  const pair = [levels[keys.indexOf(keys[repeat])], levels[repeat]].map(quote).join(" and ");
  context.warn(`${pair} count as different levels. If they are one, spell them alike in the rows.`);
}

export function levelsFitter(
  context: FitContext,
  type: "categorical" | "unbounded_categorical" | "ordinal",
  declared = context.profile.spec.levels,
): Fitter {
  const { name } = context.profile;
  const counts = new LevelCounts();
  for (const level of declared ?? []) counts.add(level, 0);
  const most = type === "ordinal" ? MAX_BOUNDED_LEVELS : MAX_LEVELS;
  return {
    add(cell, times) {
      if (declared && type !== "unbounded_categorical" && !counts.has(cell)) {
        throw new CellError(
          name,
          `${quote(cell)} is not one of its declared levels.${didYouMean(cell, declared)}`,
        );
      }
      counts.add(cell, times);
      if (counts.size <= most) return;
      const remedy =
        type === "ordinal" ? "Numbers can be declared real." : "Declare it id, text or unused.";
      throw new CellError(
        name,
        `it has more than ${whole(most)} levels, which is the limit for its type. ${remedy}`,
      );
    },
    finish() {
      const levels = counts.levels();
      if (!declared && levels.length <= MAX_BOUNDED_LEVELS) warnOfLookalikes(levels, context);
      const fitsBounded = levels.length > 0 && levels.length <= MAX_BOUNDED_LEVELS;
      if (type === "categorical" && !fitsBounded) {
        context.remark(
          `It has ${whole(levels.length)} levels, so it is modelled as an unbounded category.`,
        );
      }
      const model = modelFor(
        type !== "unbounded_categorical" && fitsBounded ? "levels" : "unbounded levels",
      );
      const order = type === "ordinal" ? orderOf(levels, declared, context) : undefined;
      const feature = addMainFeature(context, {
        model,
        levelCount: levels.length,
        order: order && [...order],
      });
      return { form: "levels", feature, levels, ...(order && { order }) };
    },
  };
}
