import { modelFor } from "../../model/feature.js";
import { isMissingQuantity, isUsualMissing, missingTest } from "../../table/spelling/missing.js";
import type { SpellingHints } from "../../table/table.js";
import { checkSpecSuits } from "../codebook/suits.js";
import { CellError } from "../errors.js";
import type { FeatureList } from "../feature-list.js";
import type { Profile } from "../survey/profile.js";
import type { ColumnTransform } from "../transforms.js";
import { isNumberType, type ModelledType } from "../types.js";
import { codedFitter, codeWarning } from "./coded.js";
import { dateFitter } from "./date.js";
import type { FitContext, Fitter } from "./fitter.js";
import { booleanFitter, levelsFitter } from "./levels.js";
import { mixedFitter } from "./mixed.js";
import { numberFitter } from "./number.js";
import { wordsFitter } from "./words.js";

const LEVEL_TYPES: ModelledType[] = ["categorical", "unbounded_categorical", "ordinal"];

/** More numbered levels than this are names, such as zip codes, among which none stands apart. */
const MOST_NUMBERED = 20;

function fitterOf(type: ModelledType, context: FitContext): Fitter {
  switch (type) {
    case "boolean":
      return booleanFitter(context);
    case "categorical":
    case "unbounded_categorical":
    case "ordinal":
      return levelsFitter(context, type);
    case "date":
      return codedFitter(context, dateFitter(context));
    case "text":
    case "tags":
      return wordsFitter(context, type);
    case "mixed":
      return mixedFitter(context);
    default:
      return codedFitter(context, numberFitter(context, type));
  }
}

/** The spellings of a missing value in a column of this type: `None` is one only among quantities. */
function missingSpellings(
  { spec, spelling, tally }: Profile,
  type: ModelledType,
  hints: SpellingHints,
): string[] {
  const isQuantity = !LEVEL_TYPES.includes(type) && type !== "text" && type !== "tags";
  const met = isQuantity
    ? [...spelling.missing, ...[...tally.cells.keys()].filter(isMissingQuantity)]
    : spelling.missing.filter(isUsualMissing);
  const given = spelling.missing.filter((cell) => hints.missing?.includes(cell));
  const values = new Set([
    ...(spec.levels ?? []),
    ...(spec.labels ?? []),
    ...(hints.notMissing ?? []),
  ]);
  const spellings = [...met, ...given].filter((cell) => !values.has(cell));
  return [...new Set([...spellings, ...(spec.missing ?? [])])].sort();
}

/** Fits one column: from the first pass where that kept enough, and else from a second. */
export class ColumnFit {
  /** The cells must be given to `add`, one by one. */
  readonly needsRows: boolean;
  readonly warnings: string[] = [];
  private readonly isMissing: (cell: string) => boolean;
  private readonly context: FitContext;
  private fitter!: Fitter;

  constructor(
    private readonly column: ColumnTransform,
    private readonly type: ModelledType,
    profile: Profile,
    features: FeatureList,
    hints: SpellingHints,
  ) {
    checkSpecSuits(profile.spec, type);
    const missing = missingSpellings(profile, type, hints);
    if (missing.length > 0) column.missing = missing;
    this.isMissing = missingTest(missing, profile.spelling.number.decimal);
    const remark = (text: string): void => void column.remarks.push(text);
    const warn = (text: string): void => void this.warnings.push(text);
    this.context = { profile, features, remark, warn };
    this.needsRows = !this.fitTally();
    if (this.needsRows) this.fitter = fitterOf(type, this.context);
  }

  add(cell: string, where: () => string): void {
    if (!this.isMissing(cell)) this.fitter.add(cell, 1, where);
  }

  finish(): void {
    const { column, context } = this;
    const inner = this.fitter.finish();
    this.warnOfCodes();
    if (!inner && context.profile.present === 0) column.awaits = column.type;
    if (!inner) column.type = "unused";
    else if (column.type === this.type) column.coding = inner;
    else
      column.coding = {
        form: "optional",
        feature: context.features.add(column.name, { model: modelFor("boolean") }, "present"),
        inner,
      };
  }

  /** Of those that are not made labels: doubtful ones, and those among a few numbered levels. */
  private warnOfCodes(): void {
    const { type } = this;
    const { profile, warn } = this.context;
    const isFew = profile.cells.size <= MOST_NUMBERED && profile.counts.words === 0;
    const areLevels = LEVEL_TYPES.includes(type) && isFew && !profile.spec.levels;
    if (!areLevels && !isNumberType(type) && type !== "date" && type !== "mixed") return;
    const suspects = [...(areLevels ? profile.codes : []), ...profile.doubts];
    // Zero is what a sparse column is about, unless the rest are years or the like.
    const { innermost, max } = profile.numbers;
    const expectsZero = type === "sparse_real" && -innermost.value < 0.75 * max;
    const cells = suspects.filter(({ value }) => value !== 0 || !expectsZero);
    if (cells.length > 0) warn(codeWarning(cells.map(({ label }) => label)));
  }

  private fitTally(): boolean {
    const { tally, spelling, codes } = this.context.profile;
    const takesPlainNumbers =
      isNumberType(this.type) && this.type !== "percent" && spelling.number.decimal === ".";
    // Labels are reported with their lines.
    const hasLabels =
      this.type === "mixed" || (codes.length > 0 && !LEVEL_TYPES.includes(this.type));
    if (hasLabels || tally.dropped > 0 || !(tally.isComplete || takesPlainNumbers)) return false;
    try {
      this.fitter = fitterOf(this.type, { ...this.context, earlier: tally.numbers });
      for (const [cell, times] of tally.cells)
        if (!this.isMissing(cell)) this.fitter.add(cell, times);
      return true;
    } catch (error) {
      // The second pass meets the same cell, and knows its line.
      if (error instanceof CellError) return false;
      throw error;
    }
  }
}
