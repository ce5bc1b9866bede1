import { SpellingEvidence } from "../../table/spelling/evidence.js";
import { isMissingQuantity, missingTest } from "../../table/spelling/missing.js";
import { isPlainNumber, MAY_BE_THOUSANDS, parsePlainNumber } from "../../table/spelling/number.js";
import { hasLeadingZero } from "../levels.js";
import { NumberStats } from "./number-stats.js";
import { Uniqueness } from "./uniqueness.js";

/** Past this many different cells, most of them plain numbers, those are summed up, not listed. */
const NUMBERS_KEPT = 300;
export const CELLS_KEPT = 20_000;
const CHARACTERS_KEPT = 4_000_000;
const FORMS_KEPT = 300;

/** Plain numbers of one shape say the same of the decimal mark: only `1.234` could be read two ways. */
function shapeOf(cell: string): number {
  const point = cell.indexOf(".");
  if (point < 0) return 0;
  return point === cell.length - 4 && MAY_BE_THOUSANDS.test(cell) ? 1 : 2;
}

/** What the first pass keeps of a column, in bounded memory. */
export class CellTally {
  /** Different cells and how often they came, without those in `numbers` or `dropped`. Set by `finish`. */
  readonly cells = new Map<string, number>();
  /** The same while cells are being added, so that each is looked up only once. */
  private readonly counters = new Map<string, { count: number }>();
  /** The plain numbers that came once `cells` was long. */
  readonly numbers = new NumberStats();
  /** How many other cells found no room. */
  dropped = 0;
  /** Cells that are empty, or declared to be missing. */
  absent = 0;
  readonly uniqueness: Uniqueness | undefined;
  private readonly evidence = new SpellingEvidence();
  private readonly isDeclaredMissing: (cell: string) => boolean;
  /** One of the summed numbers for each shape, as their spelling is slow to weigh one by one. */
  private readonly shapes: { cell: string; count: number }[] = [];
  /** In a column that overflowed with words, this one stands for the cells that found no room. */
  private someWord: string | undefined;
  private readonly forms = new Set<string>();
  private droppedWords = 0;
  private characters = 0;
  private otherCells = 0;
  private sumsNumbers = false;

  constructor(
    missing: readonly string[],
    mayBeId: boolean,
    private readonly listsNumbers: boolean,
  ) {
    this.isDeclaredMissing = missingTest(missing);
    if (mayBeId) this.uniqueness = new Uniqueness();
  }

  /** Whether `cells` lists every cell that is not absent. */
  get isComplete(): boolean {
    return this.dropped === 0 && this.numbers.count === 0;
  }

  add(cell: string): void {
    if (this.isDeclaredMissing(cell)) {
      this.absent++;
      return;
    }
    const { counters } = this;
    const number = this.sumsNumbers ? parsePlainNumber(cell) : NaN;
    if (Number.isFinite(number) && !hasLeadingZero(cell)) {
      this.numbers.add(number);
      (this.shapes[shapeOf(cell)] ??= { cell: detached(cell), count: 0 }).count++;
      if (Number.isInteger(number)) this.uniqueness?.add(cell);
      return;
    }
    this.uniqueness?.add(cell);
    const counter = counters.get(cell);
    if (counter) counter.count++;
    else if (this.hasRoomFor(cell)) {
      counters.set(detached(cell), { count: 1 });
      this.characters += cell.length;
      if (!isPlainNumber(cell) || hasLeadingZero(cell)) this.otherCells++;
      this.sumsNumbers ||=
        !this.listsNumbers && counters.size >= NUMBERS_KEPT && this.otherCells < counters.size / 10;
    } else {
      if (this.dropped++ === 0) this.someWord = this.wordIfAllWords();
      const isJustAnotherWord = this.someWord !== undefined && !isMissingQuantity(cell);
      if (isJustAnotherWord) this.droppedWords++;
      else this.evidence.add(cell);
    }
  }

  /** To be called once, after the last cell. */
  finish(): SpellingEvidence {
    for (const [cell, { count }] of this.counters) {
      this.cells.set(cell, count);
      this.evidence.add(cell, count);
    }
    this.counters.clear();
    this.shapes.forEach(({ cell, count }) => this.evidence.add(cell, count));
    if (this.someWord !== undefined) this.evidence.add(this.someWord, this.droppedWords);
    this.evidence.add("", this.absent);
    return this.evidence;
  }

  /** A full list still takes a cell of a new form, such as a word among durations. */
  private hasRoomFor(cell: string): boolean {
    const { counters, forms } = this;
    if (counters.size < CELLS_KEPT && this.characters < CHARACTERS_KEPT) return true;
    if (forms.size === FORMS_KEPT || cell.length > 40) return false;
    return forms.size < forms.add(cell.replace(/\d+/g, "0")).size;
  }

  private wordIfAllWords(): string | undefined {
    const evidence = new SpellingEvidence();
    for (const cell of this.counters.keys()) evidence.add(cell);
    return evidence.numbers + evidence.dates < evidence.words / 100
      ? evidence.someWords.values().next().value
      : undefined;
  }
}

/** A copy that does not keep alive the chunk of the file from which the cell was sliced. */
export function detached(cell: string): string {
  return cell.length < 13 ? cell : structuredClone(cell);
}
