import { bisectLeft } from "d3-array";
import { sum } from "../../common/numbers.js";
import type { RuleColumn } from "../../rules/columns.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { spellLike } from "./house-style.js";
import { NumberModel } from "./number-model.js";
import { SpellingModel } from "./spelling-model.js";

/** A way of writing numbers or dates is stray if at most this share of a column's have it. */
const STRAY_SHARE = 0.02;
/** However few new numbers a column has shown, it may have more. */
const LEAST_NUMBER_NOVELTY = 0.02;
/** How many new texts a column is expected to bring even if it has no rare ones. */
const NEW_LEVELS = 0.1;
/** Among numbers, a rare text is a true label only this often. */
const LABEL_TRUST = 0.05;
/** Columns draw on one vocabulary if this share of one's cells are values of the other. */
const SHARED_VOCABULARY = 0.3;

/** One of the different values of a column, as it was written. */
export interface Entry {
  /** Undefined for a number that no cell holds, until it is spelled. */
  text?: string;
  /** As rules read it. Null is a gap. */
  reading: Value;
  /** NaN unless it is a number or a date, and written like the column's others. */
  number: number;
  /** How many cells of the fitted table hold it, and how many of those are expected to be right. */
  count: number;
  genuine: number;
  /** For a text that no cell holds: the one from which it was guessed, which must not vouch for it. */
  origin?: string;
}

export const isNumber = (entry: Entry): boolean => !Number.isNaN(entry.number);
export const isGap = (entry: Entry): boolean => entry.reading === null;

const rarityOf = ({ count, genuine }: Entry): number => genuine / count ** 2;

/** `-1,200.50 kg` is `9 a`, and `2024-03-01` is `9-9-9`. */
function shapeOf(text: string, isDate: boolean): string {
  const digits = isDate ? /\d+(?:\.\d+$)?/g : /[-+]?[\d.,]*\d\.?(?:e[-+]?\d+)?/gi;
  return text.replace(digits, "9").replace(/\p{L}+/gu, "a");
}

/**
 * The cells of a column as the user wrote them, and the distribution of those that are right:
 * p(v) = (1 − γ) × v's share of them + γ × base(v), where γ is the chance of a new value. The
 * mixture's own marginal would not do, as it has learned the errors too.
 */
export class WrittenColumn {
  /** By row of the fitted table. */
  readonly cells: Entry[];
  /** Without the gaps. */
  readonly numbers: Entry[];
  readonly texts: Entry[];
  readonly isDate: boolean;
  numberModel?: NumberModel;
  /** γ, for a number or a date. */
  private numberNovelty = 0.5;
  /** How many new texts as many cells again would bring. */
  private newTexts = 0;
  private readonly entries = new Map<string | number | null, Entry>();
  private readonly usualShapes = new Set<string>();
  /** Of the numbers, from the commonest. */
  private readonly negatedCounts: Float64Array;
  /** Some of its numbers or dates, as they were written. */
  private readonly examples: string[];
  private spellingModel?: SpellingModel;
  private numberBases = new WeakMap<Entry, number>();
  private textBases = new WeakMap<Entry, number>();
  /** How many different texts were taken to be genuine when the spellings were learned. */
  private learnedTexts = 0;
  private sisters: WrittenColumn[] = [];
  private genuine = 0;

  /** `codes` are, by row, positions in `spellings`. A column that is not modelled has no `codec`. */
  constructor(
    readonly position: number,
    readonly reader: RuleColumn,
    readonly codec: ColumnCodec | undefined,
    spellings: readonly string[],
    codes: Int32Array,
  ) {
    this.isDate = reader.scale === "date" || reader.scale === "time";
    const counts = new Float64Array(spellings.length);
    for (const code of codes) counts[code]++;
    const shapes = new Map<string, number>();
    spellings.forEach((text, code) => {
      if (reader.scale === "level" || typeof reader.read(text) !== "number") return;
      const shape = shapeOf(text, this.isDate);
      shapes.set(shape, (shapes.get(shape) ?? 0) + counts[code]);
    });
    const total = sum(shapes.values());
    for (const [shape, count] of shapes)
      if (count > STRAY_SHARE * total) this.usualShapes.add(shape);

    const byCode = spellings.map((text, code) => {
      const entry = this.entryOf(text);
      entry.genuine = entry.count += counts[code];
      this.entries.set(isGap(entry) ? null : isNumber(entry) ? entry.number : text, entry);
      return entry;
    });
    this.cells = Array.from(codes, (code) => byCode[code]);
    const present = [...this.entries.values()].filter((entry) => !isGap(entry));
    this.numbers = present.filter(isNumber);
    this.examples = this.numbers.slice(0, 50).map(({ text = "" }) => text);
    this.numbers.sort((a, b) => a.number - b.number);
    this.negatedCounts = Float64Array.from(this.numbers, ({ count }) => -count).sort();
    this.texts = present.filter((entry) => !isNumber(entry)).sort((a, b) => b.count - a.count);
  }

  get name(): string {
    return this.reader.name;
  }

  /** A value that the fitted rows lack gets an entry of its own, which is not kept. */
  entryOf(text: string): Entry {
    const reading = this.reader.read(text) ?? null;
    const isUsual = typeof reading === "number" && this.usualShapes.has(shapeOf(text, this.isDate));
    const key = reading === null ? null : isUsual ? reading : text;
    return (
      this.entries.get(key) ?? {
        text,
        reading,
        number: isUsual ? reading : NaN,
        count: 0,
        genuine: 0,
      }
    );
  }

  /** The cells of some new rows. If most of their numbers are written in another style, that style is no error. */
  entriesOf(texts: readonly (string | undefined)[]): (Entry | undefined)[] {
    const entries = texts.map((text) =>
      text === undefined ? text : this.entryOf(this.reader.scale === "id" ? "" : text),
    );
    const readable = entries.filter((entry) => typeof entry?.reading === "number") as Entry[];
    if (!this.numberModel || readable.filter(isNumber).length >= readable.length / 2)
      return entries;
    return entries.map((entry, at) =>
      typeof entry?.reading === "number" ? this.entryOfNumber(entry.reading, texts[at]) : entry,
    );
  }

  entryOfNumber(number: number, text?: string): Entry {
    return this.entries.get(number) ?? { text, reading: number, number, count: 0, genuine: 0 };
  }

  /** Of the nearest value that the column can record. */
  entryOfReading(reading: Value): Entry {
    return this.entryOf(this.format(reading));
  }

  spell(entry: Entry): string {
    return (entry.text ??= this.format(entry.reading));
  }

  private format(reading: Value): string {
    if (typeof reading !== "number") return reading === null ? "" : this.reader.format(reading);
    return spellLike(this.examples, this.reader, reading);
  }

  /** The share of the column's cells that hold this text and are right. */
  shareOf(text: string): number {
    return (this.entries.get(text)?.genuine ?? 0) / this.cells.length;
  }

  /** A place of departure may be new to its column and yet be a known destination. */
  findSisters(columns: readonly WrittenColumn[]): void {
    const common = this.texts.slice(0, 200);
    const total = sum(common.map(({ count }) => count));
    this.sisters = columns.filter((other) => {
      if (other === this || other.texts.length === 0) return false;
      const shared = common.filter(
        (entry) => 10 * other.shareOf(this.spell(entry)) > entry.count / this.cells.length,
      );
      return sum(shared.map(({ count }) => count)) > SHARED_VOCABULARY * total;
    });
  }

  isSisterOf(other: WrittenColumn): boolean {
    return this.sisters.includes(other);
  }

  /** Learns the distribution from each entry's `genuine`. */
  refit(): void {
    const { numbers, texts } = this;
    const all = [...numbers, ...texts];
    this.numberBases = new WeakMap();
    this.genuine = sum(all.map(({ genuine }) => genuine));
    const genuineTexts = sum(texts.map(({ genuine }) => Math.min(genuine, 1)));
    // Learning spellings is slow, and a few among thousands make no difference.
    if (Math.abs(genuineTexts - this.learnedTexts) > genuineTexts / 200) {
      [this.spellingModel, this.textBases] = [undefined, new WeakMap()];
      this.learnedTexts = genuineTexts;
    }
    // Good-Turing, in which the values that are nearly alone count a little too.
    this.newTexts = NEW_LEVELS + sum(texts.map(rarityOf));
    if (numbers.length === 0) return;
    const weighted = numbers.map(({ number, genuine }) => ({ number, weight: genuine + 1e-6 }));
    this.numberModel = new NumberModel(weighted, this.isDate);
    // EM for γ, by the likelihood of each cell given the others.
    const some = numbers.filter((_, at) => at % Math.ceil(numbers.length / 2000) === 0);
    const total = sum(some.map(({ genuine }) => genuine));
    for (let step = 0; step < 5; step++) {
      const asNew = some.map(
        (entry) =>
          (entry.genuine * this.numberNovelty * this.base(entry)) / this.probability(entry, true),
      );
      this.numberNovelty = Math.max((sum(asNew) + 0.5) / (total + 1), LEAST_NUMBER_NOVELTY);
    }
  }

  /**
   * With `isOwn`, the cell that is judged is one of the entry's, and is left out of its count.
   * Whether all of those are wrong together is asked apart, so at least half of them count here.
   */
  probability(entry: Entry, isOwn = false): number {
    if (isGap(entry)) return (entry.count + 0.5) / (this.cells.length + 1);
    const others = isOwn
      ? Math.max(entry.genuine, entry.count / 2) * (1 - 1 / entry.count)
      : entry.genuine;
    const novelty = this.noveltyOf(entry, isOwn);
    const repeated = ((1 - novelty) * others) / Math.max(this.genuine, 1);
    // A level that other cells hold owes next to nothing to its spelling, which is slow to judge.
    return others > 2 && !isNumber(entry) ? repeated : repeated + novelty * this.base(entry);
  }

  /** γ, for values of this one's sort. */
  noveltyOf(entry: Entry, isOwn = false): number {
    if (isNumber(entry)) return this.numberNovelty;
    const trust = this.numbers.length > this.texts.length ? LABEL_TRUST : 1;
    return (
      trust * Math.min((this.newTexts - (isOwn ? rarityOf(entry) : 0)) / (this.genuine + 1), 0.99)
    );
  }

  /**
   * θ of a Chinese restaurant process, for values as common as this one. Where nearly all numbers
   * are new, θ is large and yet heaps are few, so it is at most the count of the other heaps.
   */
  concentrationAt(entry: Entry): number {
    const concentration = this.cells.length * this.noveltyOf(entry, true);
    if (!isNumber(entry)) return concentration;
    return Math.min(concentration, bisectLeft(this.negatedCounts, -entry.count / 2));
  }

  get isSparse(): boolean {
    return this.entryOfNumber(0).count > this.cells.length / 4;
  }

  /** Whether most of its texts occur once, as names do. */
  get isOpen(): boolean {
    return this.newTexts > this.genuine / 2;
  }

  /** The probability that a new value is this one. */
  base(entry: Entry): number {
    const bases = isNumber(entry) ? this.numberBases : this.textBases;
    let base = bases.get(entry);
    if (base === undefined)
      bases.set(
        entry,
        (base = Math.max(isNumber(entry) ? this.numberBase(entry) : this.textBase(entry), 1e-80)),
      );
    return base;
  }

  private numberBase({ number, genuine }: Entry): number {
    const model = this.numberModel as NumberModel;
    return Math.min(
      model.density(number) * model.signFactor(number, genuine) * model.width(number, genuine),
      1,
    );
  }

  private textBase(entry: Entry): number {
    const text = this.spell(entry);
    this.spellingModel ??= new SpellingModel(
      this.texts.map((each) => [this.spell(each), Math.min(each.genuine, 1)] as const),
    );
    const borrowed = this.sisters.map((sister) =>
      sister.shareOf(text) * sister.cells.length > 0.5 ? 0.5 / sister.texts.length : 0,
    );
    return Math.max(this.spellingModel.probability(text, entry.origin), ...borrowed);
  }
}
