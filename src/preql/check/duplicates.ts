/** Record linkage: rows that agree in more than chance would make them, after Fellegi and Sunter's idea. */
import { areAlike, areSiblings, folded } from "./typos.js";
import { type Entry, isGap, type WrittenColumn } from "./written-column.js";

/** The prior chance that a row is a second record of another. */
const DUPLICATE_RATE = 1e-3;
/** Two rows that agree in everything may still be two events. */
const MOST_PROBABILITY = 0.95;
/** The chance that a second record differs in a given cell: by a slip or a gap, or altogether. */
const [SLIPPED, CHANGED] = [0.05, 0.002];
/** Rows that differ in fewer cells than there are bands agree in one whole band. */
const BANDS = 3;
/** A row is compared with this many of the latest that share a band. */
const BUCKET_SIZE = 6;

/** A match is no accident if fewer rows than this are expected to match so well. */
const BEYOND_CHANCE = 1e-3;

/** The chance that two rows have nearly the same text, in a column where few have the same. */
const NEAR_NAMES = 1e-5;

export interface LinkedRow {
  id: string;
  cells: readonly (Entry | undefined)[];
}

export interface Match {
  original: LinkedRow;
  differing: WrittenColumn[];
  /** One of them differs by more than a slip. */
  isChanged: boolean;
  /** The chance of these differences in a second record, and of so close a match among other rows. */
  asDuplicate: number;
  byChance: number;
  /** The chance that the changed cells would have agreed too. */
  ofNoChange: number;
}

const hashes = new WeakMap<Entry, number>();

function hashOf(entry: Entry): number {
  let hash = hashes.get(entry);
  if (hash !== undefined) return hash;
  hash = 0x811c9dc5;
  const text = String(entry.reading);
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x1000193);
  hashes.set(entry, hash);
  return hash;
}

function isSlip(column: WrittenColumn, a: Entry, b: Entry): boolean {
  if (isGap(a) || isGap(b)) return true;
  // Two usual values are two facts, however alike they look.
  if (
    typeof a.reading !== "string" ||
    typeof b.reading !== "string" ||
    Math.min(a.genuine, b.genuine) > 2
  )
    return false;
  return areOneName(column.spell(a), column.spell(b));
}

function areOneName(a: string, b: string): boolean {
  // A numeral's letter counts too: 9A and 9B are two things.
  const digitsOf = (text: string): string =>
    text
      .toLowerCase()
      .match(/\d(?:\p{L}(?!\p{L}))?/gu)
      ?.join("") ?? "";
  return (
    digitsOf(a) === digitsOf(b) && areAlike(a, b, [folded(a), folded(b)]) && !areSiblings(a, b)
  );
}

/** Whether ids are names, which tell things apart, and not serial numbers, which a second record gets afresh. */
export function areNames(ids: readonly string[]): boolean {
  const some = ids.slice(0, 1000);
  return (
    some.filter((id) => /\p{L}\S* \S/u.test(id)).length > some.length / 4 &&
    new Set(some.map((id) => id.replace(/\d/g, ""))).size > some.length / 10
  );
}

/** Rows by the hash of each band of their columns, and of all. */
export class RowIndex {
  size = 0;
  private readonly buckets = new Map<number, LinkedRow[]>();

  constructor(
    readonly columns: readonly WrittenColumn[],
    readonly hasNames: boolean,
  ) {}

  add(row: LinkedRow): void {
    this.size++;
    for (const key of this.keysOf(row)) {
      const bucket = this.buckets.get(key);
      if (!bucket) this.buckets.set(key, [row]);
      // The first stays, as the original of all later copies.
      else if (bucket.push(row) > BUCKET_SIZE) bucket.splice(1, 1);
    }
  }

  /** The row that this one most probably repeats. `probabilityOf` gives p(cell | the rest of its row). */
  find(row: LinkedRow, probabilityOf: (column: WrittenColumn) => number): Match | undefined {
    let best: Match | undefined;
    for (const original of new Set(
      this.keysOf(row).flatMap((key) => this.buckets.get(key) ?? []),
    )) {
      const match = this.compare(row, original, probabilityOf);
      if (match && (!best || match.asDuplicate > best.asDuplicate)) best = match;
    }
    return best;
  }

  private compare(
    { id, cells }: LinkedRow,
    original: LinkedRow,
    probabilityOf: (column: WrittenColumn) => number,
  ): Match | undefined {
    if (this.hasNames && !areOneName(id, original.id)) return undefined;
    const differing: WrittenColumn[] = [];
    for (const column of this.columns) {
      const [a, b] = [cells[column.position], original.cells[column.position]];
      if (a?.reading !== b?.reading && differing.push(column) >= BANDS) return undefined;
    }
    const changed = differing.filter((column) => {
      const [a, b] = [cells[column.position], original.cells[column.position]];
      return a && b && !isSlip(column, a, b);
    });
    let byChance = 1;
    for (const column of this.columns)
      if (cells[column.position] && !differing.includes(column)) byChance *= probabilityOf(column);
    const asDuplicate = SLIPPED ** (differing.length - changed.length) * CHANGED ** changed.length;
    // Two names that are nearly the same agree in most of what they say.
    for (const column of differing) {
      const isNearName =
        !changed.includes(column) &&
        column.isOpen &&
        [cells, original.cells].every((row) => row[column.position]?.reading);
      if (isNearName) byChance *= NEAR_NAMES;
    }
    return {
      original,
      differing,
      isChanged: changed.length > 0,
      asDuplicate,
      byChance,
      ofNoChange: changed.reduce((chance, column) => chance * probabilityOf(column), 1),
    };
  }

  private keysOf({ cells }: LinkedRow): number[] {
    const keys = Array.from({ length: BANDS + 1 }, (_, band) => band);
    this.columns.forEach(({ position }, at) => {
      const entry = cells[position];
      const hash = entry ? hashOf(entry) : 0;
      for (const band of [BANDS, at % BANDS])
        keys[band] = Math.imul(keys[band] ^ (keys[band] >>> 15) ^ hash, 0x2c1b3c6d);
    });
    return keys.reverse();
  }
}

/** The matches within a table that are too close for chance. */
export class MatchRecord {
  private same = 0;
  private changed = 0;
  /** How many rows like the changed ones are expected to match in everything. */
  private unchanged = 0;

  constructor(private readonly rowCount: number) {}

  add({ byChance, isChanged, ofNoChange }: Match): void {
    if (this.rowCount * byChance > BEYOND_CHANCE) return;
    if (isChanged) this.changed++;
    else this.same++;
    // The root allows for a measurement staying as it was more often than chance would have it.
    if (isChanged) this.unchanged += Math.min(Math.sqrt(ofNoChange), 0.5);
  }

  /**
   * That a match is a second record. Where many rows match others but for a real change, that is
   * the table's design, as in repeated measurements, and some of them will match in everything.
   */
  probability({ asDuplicate, byChance, isChanged }: Match): number {
    const { rowCount } = this;
    const rate = DUPLICATE_RATE + Math.max(this.same - 1, 0) / rowCount;
    const changed = Math.max(this.changed - Number(isChanged), 0) / rowCount;
    const byDesign = isChanged ? changed ** 2 + 1e-7 : (this.unchanged / rowCount) * asDuplicate;
    return MOST_PROBABILITY / (1 + (rowCount * byChance + byDesign) / (rate * asDuplicate));
  }
}
