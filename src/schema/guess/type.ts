import { sum } from "../../common/numbers.js";
import { whole } from "../../common/wording.js";
import { parseDate } from "../../table/spelling/date.js";
import { areFewCodes, hasLeadingZero, levelKey, TRUTH_WORDS } from "../levels.js";
import type { Profile } from "../survey/profile.js";
import type { BaseType, Guess } from "../types.js";
import { headerWords, namesAmounts, namesCodes } from "./headers.js";
import { guessNumbers } from "./numbers.js";
import { scaleAmong } from "./scales.js";
import { guessLevels, guessStrings } from "./strings.js";

/** More different words than this among numbers make a column of codes, not a mixed one. */
const MOST_LABELS = 12;

function isBoolean({ cells, tally, present }: Profile): boolean {
  if (!tally.isComplete || cells.size > 12) return false;
  const words = [...new Set([...cells.keys()].map((cell) => levelKey(cell).toLowerCase()))];
  const isWithin = (known: readonly string[]): boolean =>
    words.every((word) => known.includes(word));
  // A lone F or N is more often a sex or a direction, and a lone 0 or 1 a number.
  if (words.length === 1) return present > 0 && isWithin(TRUTH_WORDS.slice(0, 2).flat());
  return TRUTH_WORDS.some(isWithin) || isWithin(TRUTH_WORDS.slice(0, 3).flat());
}

/** Why whole numbers are names rather than amounts, if they are. */
function whyCodes({
  name,
  cells,
  numbers,
  counts,
  present,
  spelling,
}: Profile): string | undefined {
  if (!numbers.areWhole || spelling.number.unit || spelling.number.duration) return undefined;
  const padded = [...cells.keys()].find(hasLeadingZero);
  if (padded) return `Codes such as ${padded} keep their leading zeros.`;
  if ([...cells.keys()].some((cell) => /^\d{17,}$/.test(cell) && !cell.endsWith("00"))) {
    return "Its digits are too many for a number.";
  }
  const isNamedSo = namesCodes(name) && counts.numbers === present;
  return isNamedSo ? "Its header says that these numbers are codes." : undefined;
}

/** Telephone and account numbers: long, nearly all different, and of one length or named so. */
function areSerialNumbers({ name, cells, numbers }: Profile): boolean {
  const { min, max, step } = numbers;
  const areLong = step === 1 && min >= 1e6 && cells.size > 0.9 * sum(cells.values());
  if (namesAmounts(name)) return false;
  const words = headerWords(name).join(" ");
  if (
    /\b(?:mobile?|cell|tel|(?:tele|cell)?phone|fax|msisdn|ssn)\b|.\b(?:number|no|nr)$/.test(words)
  )
    return areLong;
  // Seconds and milliseconds since 1970 have one length too, and amounts thin out towards 9.
  const power = Math.floor(Math.log10(min));
  const isOneLength = power >= 9 && max < 10 ** (power + 1) && cells.size >= 20;
  return areLong && isOneLength && numbers.sum / numbers.count > 4.5 * 10 ** power;
}

/** Dates such as 20240131, which only the header tells from numbers. */
function areCompactDates({ name, cells, numbers, codes }: Profile): boolean {
  const isDate = (cell: string): boolean =>
    !Number.isNaN(parseDate(cell)) || codes.some(({ label }) => label === cell);
  if (numbers.min < 1e7 || numbers.max >= 3e7) return false;
  const isNamedSo = headerWords(name).some((word) => ["date", "day", "dt", "dob"].includes(word));
  return isNamedSo && [...cells.keys()].every(isDate);
}

/** Numbers or dates with a few words among them. */
function isMixed({ cells, counts, present, read }: Profile): boolean {
  const labels = [...cells.keys()].filter((cell) => Number.isNaN(read(cell))).length;
  const quantities = Math.max(counts.numbers, counts.dates);
  const fewLabels = Math.max(MOST_LABELS, Math.min(present / 100, 200));
  const distinct = cells.size - labels;
  return (
    labels <= fewLabels &&
    quantities >= present / 5 &&
    distinct > Math.min(2 * labels, MOST_LABELS) &&
    !areFewCodes(distinct, present)
  );
}

/** What the codebook's other entries imply when it gives no type. */
function impliedType({ spec, counts }: Profile): BaseType | undefined {
  if (spec.labels) return "mixed";
  if (spec.levels) return "categorical";
  const { lower, upper, step, warp, block } = spec;
  const isReal = [lower, upper, step, warp, block].some((each) => each !== undefined);
  return isReal && counts.words === 0 ? "real" : undefined;
}

export function guessType(profile: Profile): Guess {
  const { counts, present, spelling, cells } = profile;
  const implied = impliedType(profile);
  if (implied === "real" && spelling.number.duration) return { type: "duration" };
  if (implied) return { type: implied === "real" && spelling.number.percent ? "percent" : implied };
  if (present === 0) return { type: "unused", why: "It has no values." };
  if (isBoolean(profile)) return { type: "boolean" };
  if (counts.dates === present) return { type: "date" };
  if (counts.numbers === present && areCompactDates(profile)) return { type: "date" };
  const why = counts.numbers > present / 2 ? whyCodes(profile) : undefined;
  if (why) {
    const guess = guessLevels(profile);
    return { type: guess.type, why: [why, guess.why].join(" ").trim() };
  }
  if (counts.numbers === present && !spelling.number.unit && areSerialNumbers(profile)) {
    const why = "Its long numbers look like identifiers. If they are amounts, declare it real.";
    return { type: "unused", why };
  }
  if (counts.numbers === present) return guessNumbers(profile);
  const scale = scaleAmong([...cells.keys()]);
  if (scale) {
    const why = `Its levels lie on a scale: ${scale.levels.join(" < ")}.`;
    return { type: scale.labels.length > 0 ? "mixed" : "ordinal", why };
  }
  if (counts.numbers + counts.dates > 0 && isMixed(profile)) return { type: "mixed" };
  const guess = guessStrings(profile);
  if (counts.numbers <= present / 2) return guess;
  const others = `${whole(present - counts.numbers)} of its cells are not numbers.`;
  return { type: guess.type, why: [others, guess.why].join(" ").trim() };
}
