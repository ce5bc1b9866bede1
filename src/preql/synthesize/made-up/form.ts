/** Tells what a column's values are, such as names or codes, and makes up others like them. */
import { greatest } from "d3-array";
import { sum } from "../../../common/numbers.js";
import { once } from "../../../common/once.js";
import type { Random } from "../../../model/random.js";
import { headerWords } from "../../../schema/guess/headers.js";
import type { BaseType } from "../../../schema/types.js";
import { foldWord } from "../../../schema/words.js";
import type { CountedLevel } from "../real-column.js";
import { CodeSequence, codePatterns, RUN } from "./codes.js";
import { isListLike, Phrases } from "./phrases.js";
import {
  addressPatterns,
  looksLikeName,
  namePatterns,
  WORD_SLOT,
  WORD_SLOTS,
  wordDrawer,
  wordPatterns,
} from "./words.js";

/** With a smaller share of rare cells, a column is a category, and they take its common levels. */
const LEAST_RARE_SHARE = 0.1;
const SURVEYED_VALUES = 500;
/** A made-up value that is a real one is drawn again, and after so many tries lengthened. */
const MOST_TRIES = 30;
/** So many patterns' sequences are kept. Drafts of prose are all different. */
const MOST_SEQUENCES = 5000;

const EMAIL = /^[^\s@]+@[^\s@]+\.\p{L}+$/u;
const IP_ADDRESS = /^\d{1,3}(?:\.\d{1,3}){3}$/;
const PHONE = /^(?:\+\d[\d ().-]{7,}|\(?\d{3}\)?[ .-]\d{3}[ .-]\d{4})$/;
const STREET = /^\d+\w? .*\b(?:st|street|rd|road|ave|avenue|lane|ln|drive|dr|blvd|way)\b/i;
const PERSONAL_CODE =
  /\b(?:(?:tele)?phone|mobile|tel|fax|ssn|iban|passport|(?:account|card) (?:number|no))\b/;
const PERSON =
  "customer|client|patient|employee|contact|owner|passenger|student|person|author|user";
const PERSON_NAME = new RegExp(
  `\\b(?:first|last|full|sur|fore|given|family|middle|${PERSON}) ?name\\b`,
);
const MAYBE_NAME = new RegExp(`\\b(?:name|${PERSON})$`);

type FormKind = "email" | "ip" | "name" | "address" | "phrases" | "words" | "code";

/** What the makers of a table's columns share. */
export interface Makers {
  /** Whether few real rows have the word, in any column. */
  isRare(word: string): boolean;
  /** The given name and the surname that the row has got, which its email follows. */
  name: (string | undefined)[];
}

export interface Form {
  kind: FormKind;
  /** Its values belong to people, so even the common ones are replaced. */
  isPersonal: boolean;
  /** What may be kept of a value, from the finest pattern to the coarsest. */
  patternsOf(text: string): string[];
  isRare(word: string): boolean;
  /** The maker never gives a real value. */
  maker(random: Random, makers: Makers): (pattern: string) => string;
}

/** Undefined for an ordinary category. */
function kindOf(
  header: string,
  type: BaseType,
  texts: readonly string[],
  rareShare: number,
): Pick<Form, "kind" | "isPersonal"> | undefined {
  const share = (test: RegExp | ((text: string) => boolean)): number =>
    texts.filter((text) => (test instanceof RegExp ? test.test(text) : test(text))).length /
    texts.length;
  const personal = (kind: FormKind): Pick<Form, "kind" | "isPersonal"> => ({
    kind,
    isPersonal: true,
  });
  if (share(EMAIL) > 0.5) return personal("email");
  if (share(IP_ADDRESS) > 0.5) return personal("ip");
  if (share(PHONE) > 0.5 || (PERSONAL_CODE.test(header) && share(/(?:\d\D*){6}/) > 0.5))
    return personal("code");
  if (
    share(STREET) > 0.5 ||
    (/\b(?:address|street)\b/.test(header) && share(/\d.* .*\p{L}|\p{L}.* \d/u) > 0.5)
  )
    return personal("address");
  const isVaried = rareShare >= LEAST_RARE_SHARE;
  if (type !== "tags" && type !== "boolean" && share(/^\D+$/) > 0.8) {
    if (PERSON_NAME.test(header)) return personal("name");
    const least = MAYBE_NAME.test(header) ? 0.4 : 0.6;
    if ((isVaried || MAYBE_NAME.test(header)) && share(looksLikeName) > least)
      return personal("name");
  }
  if (!isVaried) return undefined;
  if (type === "text" || type === "tags") return { kind: "phrases", isPersonal: false };
  const areWords = share(/(?<![\p{L}\d])\p{L}{4,}(?![\p{L}\d])|\p{Lo}/u) > 0.5 && share(/\d/) < 0.9;
  return { kind: areWords ? "words" : "code", isPersonal: false };
}

/** Undefined where nothing is to be made up. */
export function formOf(
  name: string,
  type: BaseType,
  values: readonly CountedLevel[],
  k: number,
): Form | undefined {
  if (values.length === 0) return undefined;
  const total = sum(values.map(({ count }) => count));
  const rareShare = sum(values.map(({ count }) => (count < k ? count : 0))) / total;
  const isClosed = ["boolean", "ordinal", "categorical"].includes(type) && rareShare < 0.5;
  const header = headerWords(name).join(" ");
  const texts = values.slice(0, SURVEYED_VALUES).map(({ text }) => text.trim());
  const found = kindOf(header, type, texts, isClosed ? 0 : rareShare);
  if (!found) return undefined;
  const { kind, isPersonal } = found;

  // One person's many rows do not make their street or their number common.
  const runCounts = new Map<string, number>();
  for (const { text, count } of values)
    for (const run of new Set(text.match(RUN)?.map(foldWord)))
      runCounts.set(run, (runCounts.get(run) ?? 0) + (isPersonal ? 1 : count));
  const isCommon = (run: string): boolean => (runCounts.get(foldWord(run)) ?? 0) >= k;
  const isRare = (run: string): boolean => runCounts.has(foldWord(run)) && !isCommon(run);
  const { given, surname, town } = WORD_SLOTS;
  const proper = /\b(?:city|town|place|village)\b/.test(header) ? town : surname;
  const lone = /first|given|fore|middle/.test(header)
    ? given
    : /last|sur|family/.test(header)
      ? surname
      : undefined;
  const phrases = once(() => new Phrases(values, type === "tags" || isListLike(texts), k, proper));
  const patternsOf = {
    email: () => [`${given}.${surname}`],
    ip: () => [""],
    name: (text: string) => namePatterns(text, lone),
    address: (text: string) => addressPatterns(text, isCommon),
    words: (text: string) => wordPatterns(text, isCommon, proper),
    phrases: (text: string) => phrases().patternsOf(text),
    code: codePatterns(texts, isCommon),
  }[kind];
  const isUpper = texts.every((text) => text === text.toUpperCase());
  const isLower = kind === "email" || texts.every((text) => text === text.toLowerCase());
  const real = new Set(values.map(({ text }) => foldWord(text.trim())));

  const maker: Form["maker"] = (random, makers) => {
    const draw = wordDrawer((word) => isRare(word) || makers.isRare(word), random);
    let drawn: Makers["name"] = [];
    const drawWord = (slot: string): string => {
      const part = Number(slot === surname);
      const word = (kind === "email" && makers.name[part]) || draw(slot);
      drawn[part] ??= word;
      return word;
    };
    const inCase = (word: string): string =>
      isLower ? word.toLowerCase() : isUpper ? word.toUpperCase() : word;
    const sequences = new Map<string, CodeSequence>();
    let serial = 0;
    const attempt = (pattern: string): string => {
      drawn = [];
      // Both are set aside from public use (RFC 1918 and RFC 2606), so nothing sent there arrives.
      if (kind === "ip")
        return [10, random.below(256), random.below(256), random.below(256)].join(".");
      const draft = kind === "phrases" ? phrases().draft(pattern, random) : pattern;
      const sequence = sequences.get(draft) ?? new CodeSequence(draft, random);
      if (kind !== "phrases" && sequences.size < MOST_SEQUENCES) sequences.set(draft, sequence);
      const text = sequence.next().replace(WORD_SLOT, (slot) => inCase(drawWord(slot)));
      return kind === "email" ? `${text}${++serial}@example.com` : text;
    };
    return (pattern) => {
      let text = attempt(pattern);
      for (let tries = 1; real.has(foldWord(text)); tries++)
        text = tries < MOST_TRIES ? attempt(pattern) : text + random.below(10);
      if (kind === "name") drawn.forEach((word, part) => (makers.name[part] ??= word));
      return text;
    };
  };
  return { kind, isPersonal, isRare, patternsOf: (text) => patternsOf(text.trim()), maker };
}

/** For each value, its finest pattern that k rows share; failing that, the commonest coarse one. */
export function sharedPatterns(form: Form, values: readonly CountedLevel[], k: number): string[] {
  const tiers = values.map(({ text }) => form.patternsOf(text));
  const counts = new Map<string, number>();
  tiers.forEach((patterns, at) => {
    for (const pattern of new Set(patterns))
      counts.set(pattern, (counts.get(pattern) ?? 0) + values[at].count);
  });
  const countOf = (pattern: string): number => counts.get(pattern) ?? 0;
  const coarse = tiers.map((patterns) => patterns[patterns.length - 1]);
  const usual = greatest(coarse, countOf) ?? "";
  return tiers.map((patterns) => patterns.find((pattern) => countOf(pattern) >= k) ?? usual);
}
