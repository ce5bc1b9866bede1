import { distance } from "fastest-levenshtein";

/** The `count` candidates that are spelled most like `word`, closest first. */
function nearest(word: string, candidates: Iterable<string>, count = 1): string[] {
  const typed = word.toLowerCase();
  const remoteness = (candidate: string): number => {
    const known = candidate.toLowerCase();
    const edits = distance(typed, known) / Math.max(typed.length, known.length, 1);
    // A shortened name is a likelier slip than its edit distance suggests.
    return typed.length > 1 && known.includes(typed) ? edits / 3 : edits;
  };
  return Array.from(candidates, (candidate) => ({ candidate, score: remoteness(candidate) }))
    .sort((a, b) => a.score - b.score)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

/** ` Did you mean "x"?`, to end an error message; empty when there are no candidates. */
export function didYouMean(word: string, candidates: Iterable<string>, count = 1): string {
  const names = nearest(word, candidates, count).map((name) => JSON.stringify(name));
  return names.length > 0 ? ` Did you mean ${names.join(" or ")}?` : "";
}
