import { quote } from "../../common/wording.js";
import { modelFor } from "../../model/feature.js";
import { THE_COLUMN } from "../describe.js";
import { REPEATS_FOR_CODE } from "../guess/codes.js";
import type { FitContext, Fitter } from "./fitter.js";

/** Says that these cells may stand for missing values, and how to declare them so. */
export function codeWarning(cells: readonly string[]): string {
  const flags = cells.map((cell) => `--missing ${quote(`${THE_COLUMN}=${cell}`)}`).join(" ");
  return cells.length > 1
    ? `${cells.join(", ")} look like missing-value codes. If they are, use ${flags}.`
    : `${cells[0]} looks like a missing-value code. If it is one, use ${flags}.`;
}

/** Keeps a column's codes and wild cells out of its numbers or dates, and models them as labels. */
export function codedFitter(context: FitContext, inner: Fitter): Fitter {
  const { profile, features, warn } = context;
  if (profile.codes.length === 0) return inner;
  const codes = profile.codes.map((code) => ({ ...code, met: 0, place: "" }));
  return {
    add(cell, times, where) {
      const value = profile.read(cell);
      const code = codes.find((each) => each.value === value);
      if (!code) return inner.add(cell, times, where);
      if (code.met === 0) Object.assign(code, { label: cell, place: where?.() });
      code.met += times;
    },
    finish() {
      const kept = codes.filter(({ met }) => met > 0 || profile.spec.codes);
      const wild = kept.filter(({ met, gap }) => gap > 0 && met < REPEATS_FOR_CODE);
      const labels = kept.map(({ label }) => label);
      const asLabel = (what: string): string =>
        `Until then ${what}; "codes: []" in a codebook says that all values are true.`;
      // `-200` and `-200,0` in two columns make one warning.
      const recurring = kept
        .filter((code) => !wild.includes(code))
        .map(({ label, value }) => (/^-?\d+[.,]0+$/.test(label) ? String(value) : label));
      if (!profile.spec.codes) {
        if (recurring.length > 0)
          warn(`${codeWarning(recurring)} ${asLabel("such a code is modelled as a label")}`);
        for (const { label, place } of wild)
          warn(
            `${label} (${place}) is far from all its other values. Check the cell. ${asLabel("it is modelled as a label")}`,
          );
      }
      const coding = inner.finish();
      if (!coding || kept.length === 0) return coding;
      const levelCount = labels.length + 1;
      const feature = features.add(profile.name, { model: modelFor("levels"), levelCount }, "code");
      const spreads = kept.map((code) => (wild.includes(code) ? code.gap : 1));
      return { form: "coded", feature, inner: coding, labels, ...(wild.length > 0 && { spreads }) };
    },
  };
}
