/** Without case, accents or runs of spaces, none of which anyone types as the table has them. */
export const folded = (text: string): string =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").replace(/\s+/g, " ").trim().toLowerCase();

/** The rank of texts that hold every typed word, but not in a row. */
export const SCATTERED = 4;

/** Ranks a folded text by how well it matches what was typed: 0 is best, and Infinity is no match. */
export function foldedMatcherOf(typed: string): (text: string) => number {
  const sought = folded(typed);
  const words = sought.split(" ");
  return (text) => {
    if (sought === "" || text === sought) return 0;
    const at = text.indexOf(sought);
    if (at >= 0) return at === 0 ? 1 : /[\p{L}\p{N}]/u.test(text[at - 1]) ? 3 : 2;
    return words.every((word) => text.includes(word)) ? SCATTERED : Infinity;
  };
}

export function matcherOf(typed: string): (text: string) => number {
  const rankOf = foldedMatcherOf(typed);
  return (text) => rankOf(folded(text));
}
