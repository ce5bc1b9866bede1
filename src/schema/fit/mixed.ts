import { quote, whole } from "../../common/wording.js";
import { modelFor } from "../../model/feature.js";
import { CellError } from "../errors.js";
import { ratingsAmong, scaleAmong } from "../guess/scales.js";
import { LevelIndex, MAX_BOUNDED_LEVELS } from "../levels.js";
import { codedFitter } from "./coded.js";
import { dateFitter } from "./date.js";
import type { FitContext, Fitter } from "./fitter.js";
import { LevelCounts } from "./level-counts.js";
import { levelsFitter } from "./levels.js";
import { numberFitter } from "./number.js";

const LABELS_SHOWN = 5;

/** The fitter of what stands beside the labels, and a test for its cells. */
function valuesOf(context: FitContext): {
  inner: Fitter;
  noun: string;
  holds(cell: string): boolean;
} {
  const { spec, counts, cells, read } = context.profile;
  const isReal = [spec.labels, spec.lower, spec.upper, spec.step].some((key) => key !== undefined);
  const scale = isReal ? undefined : scaleAmong([...cells.keys()]);
  if (spec.levels || scale || (counts.numbers + counts.dates === 0 && cells.size > 0)) {
    const ratings = scale?.levels ?? ratingsAmong([...cells.keys()]);
    const levels = spec.levels ?? (spec.labels ? undefined : ratings);
    if (levels?.length === 0) {
      throw new CellError(
        spec.name,
        `it has no numbers, so the type mixed needs "levels" or "labels" in a codebook.`,
      );
    }
    const index = levels && new LevelIndex(levels);
    const holds = (cell: string): boolean => !index || index.codeOf(cell) !== undefined;
    return { inner: levelsFitter(context, "ordinal", levels), noun: "levels", holds };
  }
  const areDates = counts.dates > counts.numbers;
  return {
    inner: codedFitter(context, areDates ? dateFitter(context) : numberFitter(context, "real")),
    noun: areDates ? "dates" : "numbers",
    holds: (cell) => !Number.isNaN(read(cell)),
  };
}

export function mixedFitter(context: FitContext): Fitter {
  const { name, spec } = context.profile;
  const { inner, noun, holds } = valuesOf(context);
  const labels = new LevelCounts();
  for (const label of spec.labels ?? []) labels.add(label, 0);
  const firstPlaces: string[] = [];
  return {
    add(cell, times, where) {
      if (!labels.has(cell)) {
        if (spec.labels || holds(cell)) return inner.add(cell, times, where);
        if (firstPlaces.length < LABELS_SHOWN) firstPlaces.push(`${quote(cell)} (${where?.()})`);
      }
      labels.add(cell, times);
      if (labels.size < MAX_BOUNDED_LEVELS) return;
      const problem = `it has more than ${MAX_BOUNDED_LEVELS - 1} labels among its ${noun}, which is the limit.`;
      throw new CellError(name, `${problem} Declare it unbounded_categorical or unused.`);
    },
    finish() {
      if (firstPlaces.length > 0) {
        const more =
          labels.size > LABELS_SHOWN ? `, and ${whole(labels.size - LABELS_SHOWN)} more` : "";
        const report = spec.type || noun === "levels" ? context.remark : context.warn;
        report(
          `Words stand among its ${noun}, and are modelled as labels: ${firstPlaces.join(", ")}${more}. If one means a missing value, give it to --missing.`,
        );
      }
      const coding = inner.finish();
      const feature = context.features.add(
        name,
        { model: modelFor("levels"), levelCount: labels.size + 1 },
        "label",
      );
      return coding && { form: "mixed", feature, inner: coding, labels: labels.levels() };
    },
  };
}
