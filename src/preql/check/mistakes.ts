/** What may have been meant by a value, judged by its column alone. */
import { bisector, greatest } from "d3-array";
import { sum } from "../../common/numbers.js";
import { DAY } from "../../common/time.js";
import { tidy } from "../../schema/coders/grid.js";
import { formatInstant, parseDate } from "../../table/spelling/date.js";
import { parseNumber } from "../../table/spelling/number.js";
import { decimalStep, type NumberModel } from "./number-model.js";
import type { Slip } from "./rates.js";
import { randomTextProbability } from "./spelling-model.js";
import { areAlike, folded, slipBetween } from "./typos.js";
import { type Entry, isNumber, type WrittenColumn } from "./written-column.js";

/** A slip, with the value that was meant where the slip tells it. */
export interface Mistake extends Slip {
  meant?: Entry;
}

/** What is written over what was meant, and its share among the slips of unit. */
const DECIMAL_FACTORS = [
  [10, 0.15],
  [0.1, 0.15],
  [100, 0.1],
  [0.01, 0.1],
  [1000, 0.1],
  [0.001, 0.1],
  [1e6, 0.01],
  [1e-6, 0.01],
  [-1, 0.1],
];
/** Minutes in an hour, hours in a day, months in a year, and inches, pounds, miles and feet in metric. */
const UNIT_FACTORS = [60, 24, 12, 2.54, 2.20462, 1.609344, 3.28084].flatMap((size) => [
  size,
  1 / size,
]);
const UNIT_SHARE = 0.18 / UNIT_FACTORS.length;
/** A column's values are compared with so many of its commonest that there are at most this many pairs. */
const MOST_PAIRS = 2e6;

/** A word may be a slip for one of so many words, each of which is in this many times as many values. */
const [MOST_WORDS, USUAL_WORD_RATIO] = [30, 10];

/** Prose has too many rare words for that. */
const wordsOf = (text: string): string[] => (text.length <= 60 && text.match(/\p{L}{4,}/gu)) || [];

const CODE_SHARES: [pattern: RegExp, share: number][] = [
  [/^-9{2,4}$|^9{3,5}$/, 0.08],
  [/^(?:-1|0)$/, 0.1],
  [/^-?9+(?:\.9+)?$/, 0.02],
  [/^-?(?:9{2,}[78]|8{3,}|7{3,})$|^-(?:[2-9]|[1-9]00+|88|77|9[78])$/, 0.003],
];
const CODE_DATES =
  /^(?:(?:0001|1753|1800|190[01]|1970|2099|9999)-01-01|1899-12-3[01]|1969-12-31|(?:2[09]99|9999)-12-31)/;

const byNumber = bisector(({ number }: Entry) => number);

function codeShare(column: WrittenColumn, entry: Entry): number {
  if (column.reader.scale === "time") return 0;
  if (column.isDate)
    return isNumber(entry) && CODE_DATES.test(formatInstant(entry.number * DAY)) ? 0.1 : 0;
  // Where the numbers come near zero, it is one of them.
  const { bulk: [low, high] = [0, 0], spread = 0 } = column.numberModel ?? {};
  if (entry.number === 0 && Math.max(low, -high) < spread / 4) return 0;
  const text = isNumber(entry) ? String(entry.number) : column.spell(entry);
  return CODE_SHARES.find(([pattern]) => pattern.test(text))?.[1] ?? 0;
}

export function looksLikeCode(column: WrittenColumn, entry: Entry): boolean {
  return codeShare(column, entry) > 0;
}

/** A converted number is rounded afresh, so any number near the exact one may have been meant. */
function conversionOf(
  column: WrittenColumn,
  model: NumberModel,
  entry: Entry,
  factor: number,
): Mistake[] {
  const exact = entry.number / factor;
  const window = model.width(entry.number, entry.genuine) / factor;
  const reach = decimalStep(entry.number) / factor / 2;
  const [from, to] = [exact - reach, exact + reach].map((end) =>
    byNumber.left(column.numbers, end),
  );
  const known = column.numbers.slice(from, to).filter(({ count }) => count > 1);
  const meant =
    greatest(known, ({ genuine }) => genuine) ??
    column.entryOfNumber(Number(column.reader.valueOf(exact)));
  if (!isNumber(meant) || Math.abs(meant.number / exact - 1) > 0.05) return [];
  const repeated = sum(known.map((each) => column.probability(each)));
  const probability =
    (repeated * window) / Math.max(2 * reach, window) +
    column.noveltyOf(entry) * model.density(exact) * window;
  return [
    {
      kind: "unit",
      variant: String(factor),
      share: UNIT_SHARE,
      likelihood: probability / column.probability(meant),
      meant,
    },
  ];
}

function unitMistakes(column: WrittenColumn, entry: Entry): Mistake[] {
  const { numberModel: model } = column;
  const { number } = entry;
  if (!model || number === 0) return [];
  const density = model.density(number);
  // A slip that leads towards the usual values can be told only by a rule, which names the value.
  const isPlausible = (factor: number): boolean =>
    model.density(number / factor) > (density * Math.abs(factor)) / 100;
  const shifts = DECIMAL_FACTORS.filter(([factor]) => isPlausible(factor)).map(
    ([factor, share]): Mistake => {
      const meant = column.entryOfNumber(tidy(number / factor));
      return { kind: "unit", variant: String(factor), share, likelihood: 1, meant };
    },
  );
  if (number >= model.bulk[0] && number <= model.bulk[1]) return shifts;
  return [
    ...shifts,
    ...UNIT_FACTORS.filter(isPlausible).flatMap((factor) =>
      conversionOf(column, model, entry, factor),
    ),
  ];
}

function dateMistakes(column: WrittenColumn, { number }: Entry): Mistake[] {
  if (column.reader.scale === "time") return [];
  const date = new Date(Math.round(number * DAY));
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  const mistake = (
    variant: string,
    share: number,
    likelihood: number,
    ...fields: [number, number, number]
  ): Mistake => {
    const meant = column.entryOfNumber(new Date(date).setUTCFullYear(...fields) / DAY);
    return { kind: "unit", variant, share, likelihood, meant };
  };
  const usualYears = column.numberModel?.bulk.map((days) => new Date(days * DAY).getUTCFullYear());
  const mistakes = [
    ...new Set([year - 1, year + 1, year - 100, year + 100, ...(usualYears ?? [])]),
  ].flatMap((other) => {
    const isNear = [1, 100].includes(Math.abs(other - year));
    const likelihood = isNear
      ? 1 / 8
      : (slipBetween(String(year), String(other))?.likelihood ?? 0) / 20;
    return other === year || likelihood === 0
      ? []
      : mistake("year", 0.5, likelihood, other, month, day);
  });
  if (day <= 12 && day !== month + 1)
    mistakes.push(mistake("day and month", 0.5, 1, year, day - 1, month + 1));
  return mistakes;
}

/** The numbers or dates that a text may spell in a manner other than its column's. */
function otherReadings(column: WrittenColumn, entry: Entry): number[] {
  if (typeof entry.reading === "number") return [entry.reading];
  const text = column.spell(entry);
  if (column.isDate)
    return (["dmy", "mdy"] as const).map((order) => parseDate(text, { order }) / DAY);
  const digits = /^[^\d-]*(-?\d(?:[\d.,' ]*\d)?)\D*$/.exec(text)?.[1] ?? "";
  // "<5" says something other than 5.
  return /[<>≤≥]/.test(text) ? [] : ([".", ","] as const).map((mark) => parseNumber(digits, mark));
}

function formatMistakes(column: WrittenColumn, entry: Entry): Mistake[] {
  const readings = new Set(otherReadings(column, entry).filter(Number.isFinite));
  const likelihood = typeof entry.reading === "number" ? 1 : 0.03;
  return [...readings]
    .map((reading) => ({
      kind: "format" as const,
      variant: "",
      share: 1,
      likelihood,
      meant: column.entryOfReading(reading),
    }))
    .filter(({ meant }) => isNumber(meant));
}

/** Finds the mistakes that could have made each value of a column. */
export class MistakeFinder {
  private readonly known = new WeakMap<Entry, Mistake[]>();
  private readonly sources: { entry: Entry; text: string; folded: string }[];

  /** In how many different values each word occurs. */
  private readonly wordCounts = new Map<string, number>();
  private readonly usualWords: string[];

  constructor(private readonly column: WrittenColumn) {
    const { wordCounts } = this;
    for (const entry of column.texts)
      for (const word of wordsOf(column.spell(entry)))
        wordCounts.set(word, (wordCounts.get(word) ?? 0) + 1);
    this.usualWords = [...wordCounts]
      .filter(([, count]) => count >= USUAL_WORD_RATIO)
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_WORDS)
      .map(([word]) => word);
    const repeated = [...column.texts, ...column.numbers].filter(({ count }) => count > 1);
    this.sources = repeated
      .sort((a, b) => b.count - a.count)
      .slice(0, Math.max(MOST_PAIRS / column.texts.length, 50))
      .map((entry) => ({ entry, text: column.spell(entry), folded: folded(column.spell(entry)) }));
  }

  /** All but those that the rest of a row would suggest. */
  of(entry: Entry): Mistake[] {
    const { column } = this;
    const model = column.numberModel;
    const wild =
      model && isNumber(entry)
        ? model.wildDensity(entry.number) * model.width(entry.number, entry.genuine)
        : randomTextProbability(column.spell(entry));
    return [
      ...this.particular(entry),
      { kind: "wild", variant: isNumber(entry) ? "number" : "text", share: 1, likelihood: wild },
    ];
  }

  /** Those that say more than that the value is from nowhere. */
  particular(entry: Entry): Mistake[] {
    let mistakes = this.known.get(entry);
    if (mistakes) return mistakes;
    const { column } = this;
    if (isNumber(entry)) mistakes = (column.isDate ? dateMistakes : unitMistakes)(column, entry);
    else
      mistakes = [
        ...this.typos(entry),
        ...(column.numberModel ? formatMistakes(column, entry) : []),
      ];
    const share = codeShare(column, entry);
    if (share > 0)
      mistakes.push({ kind: "code", variant: String(entry.reading), share, likelihood: 1 });
    this.known.set(entry, mistakes);
    return mistakes;
  }

  private typos(entry: Entry): Mistake[] {
    const written = this.column.spell(entry);
    const key = folded(written);
    const mistakes: Mistake[] = [];
    for (const source of this.sources) {
      if (source.entry.count <= entry.count) break;
      const slip =
        areAlike(written, source.text, [key, source.folded]) && slipBetween(written, source.text);
      if (slip) mistakes.push({ ...slip, meant: source.entry });
    }
    return [
      ...mistakes,
      ...this.misspelledWords(written).filter(
        ({ meant }) => !mistakes.some((each) => each.meant === meant),
      ),
    ];
  }

  /** A value that is new may still be made of the column's usual words. */
  private misspelledWords(written: string): Mistake[] {
    const { column, wordCounts } = this;
    return wordsOf(written).flatMap((word) => {
      const least = USUAL_WORD_RATIO * (wordCounts.get(word) ?? 1);
      const usual = this.usualWords.find(
        (each) =>
          (wordCounts.get(each) ?? 0) >= least &&
          areAlike(word, each, [word, each]) &&
          slipBetween(word, each),
      );
      const text = usual && written.replace(word, usual);
      const slip = text && slipBetween(written, text);
      if (!slip || slip.kind !== "typo" || slip.variant === "several") return [];
      const meant = column.entryOf(text);
      return { ...slip, meant: meant.count > 0 ? meant : { ...meant, origin: written } };
    });
  }
}
