import chardet from "chardet";
import { bytesOfLatin1, type Charsets, decodeWhole, latin1Of } from "./bytes.js";

const WESTERN = "windows-1252";
const LATIN = [WESTERN, "windows-1250", "macintosh", "cp850"];
const OTHER_SCRIPTS = ["windows-1251", "gb18030", "shift_jis", "euc-kr", "big5"];

/** The Windows pages hold the same letters as these, and punctuation besides. */
const SUPERSETS = new Map([
  ["iso-8859-1", WESTERN],
  ["iso-8859-9", "windows-1254"],
]);

/** Kana and Hangul tell more surely than the statistics of a few words. */
const SIGNATURES: [string, RegExp][] = [
  ["shift_jis", /^(?!.*\ufffd).*[ぁ-ヺ]{2}/s],
  ["euc-kr", /^(?=(?:\p{ASCII}*[가-힣]){5})[\p{ASCII}가-힣]*$/u],
];

/** What a wrong code page makes: gaps, symbols inside words, capitals after small letters. */
const ODDITY =
  /[\ufffd\x80-\x9f\uff61-\uff9f\p{Co}]|\p{L}[^\p{L}\p{ASCII}\s’´–—·\u3000-\u303f\uff00-\uff60]\p{L}|\p{Ll}[^\P{Lu}A-Z]|[^\P{Ll}a-z]\p{Lu}\p{Ll}/gu;

/** The likeliest legacy encoding of bytes that are not UTF-8. */
export function guessCodePage(bytes: Uint8Array, charsets: Charsets): string {
  const text = latin1Of(bytes.subarray(0, 2 ** 18));
  // Digits and plain English cells would drown the few words that tell.
  const cells = text.split(/[\r\n,;\t"]/).filter((cell) => /[\x80-\xff]/.test(cell));
  const sample = cells.length > 0 ? bytesOfLatin1(cells.join(" ")) : bytes;
  const readAs = (name: string): string => decodeWhole(charsets, sample, name);
  const telling = SIGNATURES.find(([name, signature]) => signature.test(readAs(name)));
  if (telling) return telling[0];
  const runs = text.match(/[\x80-\xff]+/g) ?? [];
  const inLongRuns = runs.filter((run) => run.length > 2).join("").length;
  const isLatin = 3 * inLongRuns <= runs.join("").length;
  const detected = chardet
    .analyse(sample)
    .filter(({ confidence }) => confidence >= (isLatin ? 40 : 15))
    .map(({ name }) => SUPERSETS.get(name.toLowerCase()) ?? name.toLowerCase())
    .filter((name) => charsets(name) && !name.startsWith("utf"))
    .filter((name) => isLatin === /^(?:windows-125[0247]|iso-8859-2)$/.test(name));
  const candidates = [...detected, ...(isLatin ? LATIN : [...OTHER_SCRIPTS, WESTERN])];
  const oddities = candidates.map((name) => readAs(name).match(ODDITY)?.length ?? 0);
  // A few oddities are natural, so they do not outweigh the order of the candidates.
  const tolerated = Math.min(...oddities) + cells.length / 20;
  return candidates[oddities.findIndex((count) => count <= tolerated)];
}
