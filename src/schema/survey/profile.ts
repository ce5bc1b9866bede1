import { missingTest } from "../../table/spelling/missing.js";
import { parseNumber } from "../../table/spelling/number.js";
import type { ColumnSurvey } from "../../table/spelling/settle.js";
import type { ColumnSpec } from "../codebook/codebook.js";
import type { NumberStats } from "./number-stats.js";
import type { CellTally } from "./tally.js";

/** A column after the first pass. */
export interface Profile extends ColumnSurvey {
  name: string;
  spec: ColumnSpec;
  tally: CellTally;
  /** The number of cells that are not missing. */
  present: number;
  /** The tally's cells that are not missing. */
  cells: Map<string, number>;
  /** Of the cells that are numbers; for guessing only, as a long column is not all in it. */
  numbers: NumberStats;
}

export function profileOf(spec: ColumnSpec, tally: CellTally, survey: ColumnSurvey): Profile {
  const { missing, number } = survey.spelling;
  const isMissing = missingTest(missing, number.decimal);
  const cells = new Map([...tally.cells].filter(([cell]) => !isMissing(cell)));
  const numbers = tally.numbers.copy();
  if (survey.counts.numbers > 0) {
    for (const [cell, count] of cells) {
      const value = parseNumber(cell, number.decimal);
      if (!Number.isNaN(value)) numbers.add(value, count);
    }
  }
  const present = survey.counts.numbers + survey.counts.dates + survey.counts.words;
  return { ...survey, name: spec.name, spec, tally, present, cells, numbers };
}

/** The words of a header, in lower case: `PassengerId` and `passenger_id` give the same. */
export function headerWords(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

/** Whether a header says that its numbers are names rather than amounts. */
export function namesCodes(name: string): boolean {
  const words = headerWords(name).slice(-2).join(" ");
  return /(?:^| )(?:id|zip|zipcode|postcode|fips|phone)$|(?<!of )\bcode$/.test(words);
}
