import { sum } from "../../common/numbers.js";
import type { Random } from "../../model/random.js";
import type { RuleColumn } from "../../rules/columns.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { ColumnTransform } from "../../schema/transforms.js";
import { baseTypeOf } from "../../schema/types.js";
import { type CodedCells, FIRST_LEVEL, GAP, NUMBER, WITHHELD, withheldCells } from "./cells.js";
import { type Form, formOf, sharedPatterns } from "./made-up/form.js";
import { NumberPool } from "./number-pool.js";

/** So many numbers are kept as they were written, to learn their format from. */
const MOST_EXAMPLES = 300;

/** What a code stands for: a real value, or the `pattern` of values that are to be made up. */
export interface CodedLevel {
  /** As rules read it. */
  reading: Value;
  text: string;
  pattern?: string;
}

/** One of a column's different values, and the number of rows that have it. */
export interface CountedLevel extends CodedLevel {
  count: number;
}

/** Gathers a column's cells as they were written. */
export class ColumnTally {
  /** A value's code is FIRST_LEVEL + its position in `values`. */
  readonly cells: CodedCells;
  readonly values: CountedLevel[] = [];
  readonly gapSpellings = new Map<string, number>();
  readonly examples = new Map<number, string>();
  private readonly positions = new Map<Value, number>();

  constructor(
    readonly reader: RuleColumn,
    readonly hasNumbers: boolean,
    private readonly rowCount: number,
  ) {
    this.cells = withheldCells(rowCount, hasNumbers);
  }

  /** The row stands for `copies` rows. */
  add(row: number, text: string, copies: number): void {
    const { cells, values, positions, gapSpellings, examples } = this;
    const reading = this.reader.read(text) ?? null;
    if (reading === null) {
      cells.codes[row] = GAP;
      gapSpellings.set(text, (gapSpellings.get(text) ?? 0) + 1);
    } else if (this.hasNumbers && typeof reading === "number") {
      cells.codes[row] = NUMBER;
      cells.numbers[row] = reading;
      const isDue = examples.size <= (MOST_EXAMPLES * row) / this.rowCount;
      if (isDue) examples.set(reading, text.trim());
    } else {
      let position = positions.get(reading);
      if (position === undefined)
        positions.set(reading, (position = values.push({ reading, text, count: 0 }) - 1));
      values[position].count += copies;
      cells.codes[row] = FIRST_LEVEL + position;
    }
  }
}

/** A real column, with what may be given out of it: whatever `k` rows share. */
export class RealColumn {
  readonly name: string;
  readonly reader: RuleColumn;
  readonly cells: CodedCells;
  /** By code. */
  readonly levels: CodedLevel[];
  /** Of a column of numbers or dates, if it has enough of them. */
  readonly pool?: NumberPool;
  /** Some of its numbers, as they were written. */
  readonly examples: ReadonlyMap<number, string>;
  /** Of a column in which values are made up. */
  readonly form?: Form;
  /** It has values, but too few to give any out. */
  readonly isEmptied: boolean;
  readonly isMostlyMadeUp: boolean;
  private readonly codes = new Map<Value, number>([[null, GAP]]);

  /** `drawn` is the column's codec, if its cells are drawn from the mixture. */
  constructor(
    { name, type }: ColumnTransform,
    readonly drawn: ColumnCodec | undefined,
    { reader, cells, values, gapSpellings, examples, hasNumbers }: ColumnTally,
    k: number,
  ) {
    [this.name, this.reader, this.cells, this.examples] = [name, reader, cells, examples];
    const [gapText = ""] = [...gapSpellings].sort((a, b) => b[1] - a[1])[0] ?? [];
    this.levels = Array.from({ length: FIRST_LEVEL }, () => ({ reading: null, text: gapText }));

    const sorted = cells.numbers.filter((x) => !Number.isNaN(x)).sort();
    if (sorted.length >= 2 * k - 1) this.pool = new NumberPool(sorted, k, recorderOf(reader));
    if (!hasNumbers) this.form = formOf(name, baseTypeOf(type), values, k);

    for (const value of values) if (value.count >= k) this.addLevel(value);
    const rare = values.filter(({ count }) => count < k);
    if (this.form) {
      sharedPatterns(this.form, rare, k).forEach((pattern, at) => {
        // No cell holds a NUL, so no rule can speak of this reading.
        const reading = `\0${pattern}`;
        if (!this.codes.has(reading)) this.addLevel({ reading, text: "", pattern });
        this.codes.set(rare[at].reading, this.codeOf(reading));
      });
    }

    const countOf = (some: CountedLevel[]): number => sum(some.map(({ count }) => count));
    this.isMostlyMadeUp =
      !!this.form && (this.form.isPersonal || 2 * countOf(rare) > countOf(values));
    const isEmpty = !this.pool && this.levels.length === FIRST_LEVEL;
    this.isEmptied = isEmpty && sorted.length + countOf(values) > 0;
    const recoded = [GAP, this.pool ? NUMBER : WITHHELD, WITHHELD];
    for (const { reading } of values) recoded.push(this.codeOf(reading));
    cells.codes.forEach((code, row) => (cells.codes[row] = isEmpty ? GAP : recoded[code]));
    if (!this.pool) cells.numbers = new Float64Array(0);
  }

  get isDate(): boolean {
    return this.reader.scale === "date" || this.reader.scale === "time";
  }

  /** A rare value has the code of its pattern, or else `WITHHELD`. */
  codeOf(reading: Value): number {
    if (this.pool && typeof reading === "number") return NUMBER;
    return this.codes.get(reading) ?? WITHHELD;
  }

  /** Whether the reading may be given out as it is. */
  allows(reading: Value): boolean {
    if (this.pool && typeof reading === "number") return this.pool.allows(reading);
    return this.levels[this.codeOf(reading)].reading === reading;
  }

  readingAt({ codes, numbers }: CodedCells, row: number): Value {
    return codes[row] === NUMBER ? numbers[row] : this.levels[codes[row]].reading;
  }

  /** What may be given out for the cell of a random real row; undefined if that is withheld. */
  donate(random: Random): Value | undefined {
    const { codes } = this.cells;
    const code = codes[random.below(codes.length)];
    if (code === NUMBER) return this.pool?.release(random.below(this.pool.sorted.length), random);
    return code === WITHHELD ? undefined : this.levels[code].reading;
  }

  private addLevel(level: CodedLevel): void {
    this.codes.set(level.reading, this.levels.push(level) - 1);
  }
}

function recorderOf(reader: RuleColumn): (x: number) => number {
  return (x) => {
    const value = reader.valueOf(x);
    return typeof value === "number" ? value : Number(reader.read(value));
  };
}
