import { distance } from "fastest-levenshtein";
import type { Slip } from "./rates.js";

/** About how many characters a finger may hit. */
const KEYS = 36;
/** The odds of one more slip in a cell that has one. */
const FURTHER_SLIP = 0.1;

/** Without case, accents, or the marks that part words. Signs and decimal points stay. */
export function folded(text: string): string {
  return text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/(?<=\p{L})[\s_.,'’-]+(?=[\p{L}\d])|[\s_]+|(?<=\p{L})\.$/gu, "");
}

/** The written and the meant character, if they are the same two wherever the texts differ, as with a broken key. */
function substituteIn(written: string, meant: string): string | undefined {
  if (written.length !== meant.length) return undefined;
  let pair: string | undefined;
  for (let at = 0; at < meant.length; at++) {
    if (written[at] !== meant[at] && (pair ??= written[at] + meant[at]) !== written[at] + meant[at])
      return undefined;
  }
  return pair;
}

/** How `meant` may have come to be written otherwise; undefined if the two are too unlike. */
export function slipBetween(written: string, meant: string): Slip | undefined {
  const length = Math.max(meant.length, 1);
  const typo = (variant: string, share: number, likelihood = 1 / length): Slip => ({
    kind: "typo",
    variant,
    share,
    likelihood,
  });
  if (written.toLowerCase() === meant.toLowerCase())
    return { kind: "spelling", variant: "case", share: 2 / 3, likelihood: 1 / 2 };
  if (folded(written) === folded(meant))
    return { kind: "spelling", variant: "marks", share: 1 / 3, likelihood: 1 / 4 };
  const substitute = substituteIn(written, meant);
  // Levels that differ in a digit are common, and must not teach that one digit is the usual slip.
  if (substitute && /^\d+$/.test(substitute)) return typo("other digit", 0.03, 1 / (9 * length));
  if (substitute) return typo(`replaced by ${substitute[0]}`, 0.3 / KEYS);

  const edits = distance(written, meant);
  let at = 0;
  while (at < length && written[at] === meant[at]) at++;
  if (edits === 1 && written.length < meant.length) return typo("dropped", 0.25);
  if (edits === 1)
    return written[at] === written[at - 1]
      ? typo("doubled", 0.1)
      : typo(`added ${written[at]}`, 0.1 / KEYS);
  if (written === meant.slice(0, at) + meant[at + 1] + meant[at] + meant.slice(at + 2))
    return typo("transposed", 0.15);
  if (edits > Math.min(length / 3, 4)) return undefined;
  // A dropped character takes no choice of key.
  const keys = edits - Math.max(meant.length - written.length, 0);
  return typo(
    "several",
    0.1,
    (FURTHER_SLIP ** (edits - 2) * 2) / ((2 * length) ** edits * KEYS ** keys),
  );
}

/** Whether `slipBetween` may find anything, told more quickly. The folded texts are given too. */
export function areAlike(written: string, meant: string, foldedPair: [string, string]): boolean {
  if (foldedPair[0] === foldedPair[1] || substituteIn(written, meant)) return true;
  const most = Math.max(Math.min(meant.length / 3, 4), 2);
  return Math.abs(written.length - meant.length) <= most && distance(written, meant) <= most;
}

/** Whether the texts differ in numbers and initials alone, in one whole word or in an ending, as `Gate 4`, `Gate 7` and `Gate 4B` do. */
export function areSiblings(a: string, b: string): boolean {
  const [first, second] = [a, b].map((text): string[] => text.match(/\d+|\p{L}+|[^]/gu) ?? []);
  const [shorter, longer] = first.length < second.length ? [first, second] : [second, first];
  if (shorter.length < longer.length)
    return (
      shorter.every((word, at) => word === longer[at]) &&
      /[\p{L}\d]/u.test(longer.slice(shorter.length).join(""))
    );
  const places = [...first.keys()].filter((at) => first[at] !== second[at]);
  const areCodes = (at: number): boolean =>
    /^(?:\d+ \d+|\p{Lu}{1,3} \p{Lu}{1,3})$/u.test(`${first[at]} ${second[at]}`);
  if (places.length > 0 && places.every(areCodes)) return true;
  if (places.length !== 1) return false;
  const [one, other] = [first[places[0]], second[places[0]]];
  const lettersOf = (word: string): string => [...word].sort().join("");
  return (
    first.length > 1 &&
    lettersOf(one) !== lettersOf(other) &&
    /^\p{L}+$/u.test(one + other) &&
    2 * distance(one, other) >= Math.max(one.length, other.length)
  );
}
