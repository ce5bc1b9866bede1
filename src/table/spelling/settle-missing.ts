import type { SpellingHints } from "../table.js";
import type { SpellingEvidence } from "./evidence.js";
import { isUsualMissing } from "./missing.js";

const CONTINENTS = new Set(["AF", "AN", "AS", "EU", "OC", "SA"]);

/** Whether `NA` would be Namibia or North America among these words. */
function arePlaceCodes(words: ReadonlySet<string>): boolean {
  const codes = [...words];
  if (codes.length < 3 || !codes.every((code) => /^[A-Z]{2,5}$/.test(code))) return false;
  if (codes.every((code) => CONTINENTS.has(code) || /^(?:EMEA|APAC|LATAM)$/.test(code)))
    return true;
  const regions = new Intl.DisplayNames("en", { type: "region", fallback: "none" });
  return codes.filter((code) => code.length === 2 && regions.of(code)).length > 0.9 * codes.length;
}

/** The spellings met in a column that mean "missing" there. */
export function settleMissing(
  evidence: SpellingEvidence,
  hints: SpellingHints,
  notes: string[],
): string[] {
  const { absences, someWords, numbers, dates, words } = evidence;
  const kept = new Set(hints.notMissing);
  if (numbers + dates > words) return [...absences.keys()].filter((cell) => !kept.has(cell));
  // A minus beside a plus, or beside another sign, is a sign itself.
  if (someWords.has("+")) kept.add("-");
  if (absences.has("NA") && !kept.has("NA") && arePlaceCodes(someWords)) {
    kept.add("NA");
    notes.push(
      `"NA" is read as a place, like the codes around it. If it is not, use --missing NA.`,
    );
  }
  return [...absences.keys()].filter((cell) => isUsualMissing(cell) && !kept.has(cell));
}
