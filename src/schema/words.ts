import type { WordsCoding } from "./transforms.js";

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*(?:['’][\p{L}\p{M}]+)*/gu;
const UNSPACED_SCRIPT =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

let segmenter: Intl.Segmenter | undefined;

/** Cuts a run of a script that is written without spaces, by dictionary. */
function segment(run: string): string[] {
  if (!UNSPACED_SCRIPT.test(run)) return [run];
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  return Array.from(segmenter.segment(run), (piece) => piece.segment);
}

/** The words of a text or the labels of a list of tags, as written. */
export function splitWords(cell: string, split: WordsCoding["split"]): string[] {
  if (split === "text") {
    const runs = cell.match(WORD) ?? [];
    return UNSPACED_SCRIPT.test(cell) ? runs.flatMap(segment) : runs;
  }
  const labels = cell.split(split === "tags" ? /[\s,;|]/ : /[,;|\n]/);
  return labels.map((label) => label.trim()).filter(Boolean);
}

/** What spellings of one word share. Going through upper case joins ß with ss, and ς with σ. */
export function foldWord(word: string): string {
  if (/^[ -~]*$/.test(word)) return word.toLowerCase();
  return word.normalize("NFKC").toLowerCase().toUpperCase().toLowerCase().replaceAll("’", "'");
}
