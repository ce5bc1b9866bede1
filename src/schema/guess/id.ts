import type { Profile } from "../survey/profile.js";
import { headerWords } from "./headers.js";

const ID_WORDS = new Set([
  "id",
  "uuid",
  "guid",
  "key",
  "ref",
  "identifier",
  "index",
  "idx",
  "rowid",
]);

/** Headers that a data frame's unnamed index gets on its way into a file. */
const INDEX_HEADER = /^(?:unnamed: 0|__index_level_0__|row[._ ]?names?|column[_ ]?1|\.\.\.1)$/i;

/** With fewer rows, different strings are no sign of an id. */
const ROWS_FOR_BARE_ID = 12;

function hasIdHeader(name: string): boolean {
  const words = headerWords(name);
  return INDEX_HEADER.test(name) || words[0] === "id" || ID_WORDS.has(words.at(-1) ?? "");
}

/** How sure it is that the column is the id; 0 when it is not. */
function idScore(profile: Profile, position: number, rowsAreCounted: boolean): number {
  const { name, counts, present, numbers, tally, cells } = profile;
  const areWholeNumbers = counts.numbers === present && numbers.areWhole;
  const areStrings = counts.words > counts.numbers + counts.dates;
  if (counts.missing > 0 || present === 0 || !(areWholeNumbers || areStrings)) return 0;
  const repeats = tally.uniqueness?.repeats() ?? Infinity;
  // A slip in a column called "id" is for ingest to report, with both lines.
  if (/^id$/i.test(name) && repeats <= Math.max(1, present / 100)) return 4;
  if (repeats > 0) return 0;
  if (hasIdHeader(name)) return present > 1 ? 3 : 0;
  if (rowsAreCounted || present < ROWS_FOR_BARE_ID) return 0;
  if (areWholeNumbers) {
    const countsRows =
      numbers.min <= 1 && numbers.min >= 0 && numbers.max - numbers.min === present - 1;
    return position === 0 && countsRows ? 1 : 0;
  }
  const wordCount = [...cells.keys()].reduce((sum, cell) => sum + cell.split(" ").length, 0);
  return wordCount / cells.size < (position === 0 ? 5 : 1.5) ? 2 : 0;
}

/** The column that names the rows, among those whose uniqueness was tracked. */
export function guessId(profiles: readonly Profile[]): Profile | undefined {
  // In a table of counts, each level of a column may well come once.
  const rowsAreCounted = profiles.some(({ spec }) => spec.type === "weight");
  if (profiles.filter(({ spec }) => spec.type !== "weight").length < 2) return undefined;
  const scores = profiles.map((profile, position) => idScore(profile, position, rowsAreCounted));
  const best = scores.reduce((a, b) => Math.max(a, b));
  return best > 0 ? profiles[scores.indexOf(best)] : undefined;
}
