import { DAY } from "../../common/time.js";
import { parseDate } from "../../table/spelling/date.js";
import { isMissingQuantity, missingTest } from "../../table/spelling/missing.js";
import { parseQuantity } from "../../table/spelling/quantity.js";
import type { ColumnSurvey } from "../../table/spelling/settle.js";
import type { ColumnSpec } from "../codebook/codebook.js";
import { CellError } from "../errors.js";
import {
  looksChosenDate,
  looksChosenNumber,
  spikeAmong,
  type Suspect,
  suspectsAmong,
} from "../guess/codes.js";
import { notationOf } from "./notation.js";
import { NumberStats } from "./number-stats.js";
import type { CellTally } from "./tally.js";

/** A missing-value code or a wild cell. A date's gap is in days. */
type Code = Pick<Suspect, "value" | "gap"> & { label: string };

/** A column after the first pass. */
export interface Profile extends ColumnSurvey {
  name: string;
  spec: ColumnSpec;
  tally: CellTally;
  /** The number of cells that are not missing. */
  present: number;
  /** The tally's cells that are not missing. */
  cells: Map<string, number>;
  /** A cell's instant in a column that is mainly dates, and its number in any other; or NaN. */
  read(cell: string): number;
  /** Of the numbers but for `codes`; for guessing only, as a long column is not all in it. */
  numbers: NumberStats;
  /** The values that are to be modelled as labels, and those that only may be codes. */
  codes: Code[];
  doubts: Code[];
}

/** The survey of a column once its durations, or its numbers with units, count as numbers. */
function withNotation(
  spec: ColumnSpec,
  cells: Map<string, number>,
  survey: ColumnSurvey,
): ColumnSurvey {
  const { counts, spelling } = survey;
  const isPlain = counts.words === 0 && !spelling.date.timeOnly;
  if (isPlain && spec.unit === undefined && !spec.type?.endsWith("duration")) return survey;
  const number = { ...spelling.number, ...notationOf(spec, cells, spelling.number) };
  if (!number.unit && !number.duration) return survey;
  const recount = { ...counts, numbers: counts.numbers + counts.dates + counts.words };
  recount.dates = recount.words = 0;
  for (const [cell, count] of cells) {
    if (!Number.isNaN(parseQuantity(cell, number))) continue;
    recount.numbers -= count;
    recount[isMissingQuantity(cell) ? "missing" : "words"] += count;
    if (isMissingQuantity(cell)) cells.delete(cell);
  }
  return { ...survey, counts: recount, spelling: { ...spelling, number } };
}

export function profileOf(spec: ColumnSpec, tally: CellTally, first: ColumnSurvey): Profile {
  const isMissing = missingTest(first.spelling.missing, first.spelling.number.decimal);
  const cells = new Map([...tally.cells].filter(([cell]) => !isMissing(cell)));
  const survey = withNotation(spec, cells, first);
  const { counts, spelling } = survey;
  const areDates = counts.dates > counts.numbers;
  const read = (cell: string): number =>
    areDates ? parseDate(cell, spelling.date) : parseQuantity(cell, spelling.number);
  const listed = (counts.numbers + counts.dates > 0 ? [...cells] : [])
    .map(([label, count]) => ({ label, count, value: read(label) }))
    .filter(({ value }) => !Number.isNaN(value));
  const statsOf = (values: typeof listed, stats = new NumberStats()): NumberStats => {
    for (const { value, count } of values) stats.add(value, count);
    return stats;
  };
  const all = statsOf(listed, areDates ? undefined : tally.numbers.copy());
  const looksChosen = areDates ? looksChosenDate : looksChosenNumber;
  const atEnds = suspectsAmong(areDates && spelling.date.timeOnly ? [] : all.ends(), looksChosen);
  const suspects = (
    atEnds.length > 0 || spelling.date.timeOnly ? atEnds : spikeAmong(listed, looksChosen)
  )
    // A value within declared bounds is one that the user expects.
    .filter(({ value }) => !(value >= (spec.lower ?? NaN) && value <= (spec.upper ?? NaN)))
    .map(({ value, gap }) => ({
      value,
      // Zero is too often a true value to be sure of.
      gap: areDates ? gap / DAY : value === 0 ? 0 : gap,
      label: listed.find((each) => each.value === value)?.label ?? String(value),
    }));
  const declared = spec.codes?.map((label) => {
    const value = read(label);
    if (Number.isNaN(value) && listed.length > 0)
      throw new CellError(spec.name, `its code "${label}" is no ${areDates ? "date" : "number"}.`);
    return { label, value, gap: suspects.find((each) => each.value === value)?.gap ?? 0 };
  });
  const codes = declared ?? suspects.filter(({ gap }) => gap > 0);
  const doubts = declared ? [] : suspects.filter(({ gap }) => gap === 0);
  const bulk = listed.filter(({ value }) => codes.every((code) => code.value !== value));
  const numbers = areDates ? new NumberStats() : codes.length > 0 ? statsOf(bulk) : all;
  const present = counts.numbers + counts.dates + counts.words;
  return { ...survey, name: spec.name, spec, tally, present, cells, read, numbers, codes, doubts };
}
