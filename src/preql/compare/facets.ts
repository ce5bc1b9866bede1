import { upTo } from "../../common/numbers.js";
import type { FeatureRow } from "../../model/feature-table.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { CodedColumn } from "../../schema/column-codec.js";
import type { TableCodec } from "../../schema/table-codec.js";
import { readerOf } from "./rows.js";

/** Numbers are cut into this many equal shares. */
const RANGES = 6;
/** A value that fewer rows have is too rare for a bin to itself. */
const LEAST_ROWS = 5;
/** A number gets one if it also has this share of the rows. */
const HEAP_SHARE = 1 / 12;
/** To be a round number, a cut may move past this share of the rows. */
const CUT_LEEWAY = 0.02;
/** The commonest levels have bins of their own, and fewer keep them when bins are pooled. */
const LEVELS = { fine: 48, pooled: 12 };
const WORDS = 12;
const LONGEST_LABEL = 40;
const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

export const GAP = -1;
/** Stands for the levels that the fit never met. A sound model draws some, though no row has one. */
const UNSEEN = "\0";

/** How limits read: those that take in their own value, then those that do not. */
const LIMITS = {
  number: { low: ["at least", "above"], high: ["at most", "below"] },
  date: { low: ["at or after", "after"], high: ["at or before", "before"] },
};

/** One thing about a column that can be put into bins: its value, a word of it, or a date's hour. */
export interface Facet {
  column: string;
  /** For each of the two sets of rows, by row: its bin, or GAP. */
  bins: Int8Array[];
  binCount: number;
  /** The first bins are ranges, in rising order. Levels follow, the commonest first. */
  rangeCount: number;
  /** To keep noise down, bins from the last of this many on may be pooled. */
  pooledCount: number;
  /** The bins of further rows. */
  binsOf(rows: readonly FeatureRow[]): Int8Array;
  /** In words, that a cell is in one of these neighbouring bins. */
  describe(first: number, last: number): string;
}

/** A number has an order, text is a level, and undefined is a gap. */
type Cell = number | string | undefined;

interface Reader {
  subject: string;
  read(row: FeatureRow): Cell;
  /** For a reader of numbers. */
  spell?(number: number): string;
  /** The nearest number that a cell can hold. Without it, cuts stay at the cells' own numbers. */
  nearest?(number: number): number;
  isDate?: boolean;
  /** What a level says of the subject. By default, that it is that level. */
  predicate?(level: string): string;
}

/** A number at the cut lies above it if the cut `isBefore`. */
interface Cut {
  at: number;
  isBefore: boolean;
}

const clipped = (text: string): string =>
  text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;

function cutsOf(cells: readonly Cell[], { nearest }: Reader): Cut[] {
  const sorted = new Float64Array(cells.filter((cell) => typeof cell === "number")).sort();
  const rangeOf = (rank: number): number => Math.floor((rank * RANGES) / sorted.length);
  const roundAfter = (rank: number): number => {
    const room = sorted[rank + Math.ceil(CUT_LEEWAY * sorted.length)] - sorted[rank];
    const unit = 10 ** Math.floor(Math.log10(room));
    const round = Number((Math.ceil(sorted[rank] / unit) * unit).toPrecision(15));
    return nearest && round < sorted[rank] + room ? nearest(round) : sorted[rank];
  };
  const cuts: Cut[] = [];
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    const at = sorted[start];
    while (sorted[end] === at) end++;
    if (end - start >= Math.max(HEAP_SHARE * sorted.length, LEAST_ROWS))
      cuts.push({ at, isBefore: true }, { at, isBefore: false });
    else if (end < sorted.length && rangeOf(end) > rangeOf(start))
      cuts.push({ at: roundAfter(end - 1), isBefore: false });
  }
  return cuts.sort((a, b) => a.at - b.at || Number(b.isBefore) - Number(a.isBefore));
}

/** Both sets have an equal say, so that neither is favoured by the levels that it has by luck. */
function commonestLevels(sets: readonly Cell[][]): string[] {
  const fewest = Math.min(...sets.map(({ length }) => length));
  const amounts = new Map<string, number>();
  for (const cells of sets) {
    const weight = fewest / cells.length;
    for (const cell of cells)
      if (typeof cell === "string") amounts.set(cell, (amounts.get(cell) ?? 0) + weight);
  }
  return [...amounts]
    .filter(([level, amount]) => level !== UNSEEN && amount >= sets.length * LEAST_ROWS)
    .sort((a, b) => b[1] - a[1])
    .map(([level]) => level);
}

function rangeText({ spell = String, isDate }: Reader, low?: Cut, high?: Cut): string {
  if (low && low.at === high?.at) return spell(low.at);
  const words = LIMITS[isDate ? "date" : "number"];
  const limits = [
    low && `${words.low[low.isBefore ? 0 : 1]} ${spell(low.at)}`,
    high && `${words.high[high.isBefore ? 1 : 0]} ${spell(high.at)}`,
  ];
  return limits.filter(Boolean).join(" and ") || (isDate ? "a date" : "a number");
}

function facetOf(column: string, reader: Reader, sets: readonly (readonly FeatureRow[])[]): Facet {
  const { subject, read, spell, predicate } = reader;
  const cellsBySet = sets.map((rows) => rows.map(read));
  const cuts = cutsOf(cellsBySet[0], reader);
  const rangeCount = spell ? cuts.length + 1 : 0;
  const levels = commonestLevels(cellsBySet).slice(0, LEVELS.fine);
  const binOfLevel = new Map(levels.map((level, place) => [level, rangeCount + place]));
  const rest = rangeCount + levels.length;
  const binned = (cells: readonly Cell[]): Int8Array => {
    const bins = new Int8Array(cells.length);
    cells.forEach((cell, row) => {
      let bin = 0;
      if (typeof cell !== "number") bin = cell === undefined ? GAP : (binOfLevel.get(cell) ?? rest);
      else for (const { at, isBefore } of cuts) bin += Number(isBefore ? cell >= at : cell > at);
      bins[row] = bin;
    });
    return bins;
  };
  return {
    column,
    bins: cellsBySet.map(binned),
    binCount: rest + 1,
    rangeCount,
    pooledCount: Math.min(rest, rangeCount + LEVELS.pooled) + 1,
    binsOf: (rows) => binned(rows.map(read)),
    describe(first, last) {
      if (first < rangeCount)
        return `${subject} is ${rangeText(reader, cuts[first - 1], cuts[last])}`;
      if (first === rest) return `${subject} has a rare or new value`;
      const level = levels[first - rangeCount];
      return `${subject} ${predicate?.(level) ?? `is ${clipped(level) || "empty"}`}`;
    },
  };
}

/** A zero that has a probability of its own counts as a number, and an ordered level as its rank. */
function valueReader(codec: TableCodec, column: ColumnCodec): Reader {
  const { outcomes, numeric, words } = column.target();
  const read = readerOf({ codec }, column);
  const ranked = outcomes.filter(({ position }) => position !== undefined);
  const cells = new Map<Value, Cell>(ranked.map(({ value, position }) => [value, position]));
  for (const { value, unseen } of outcomes) if (unseen) cells.set(value, UNSEEN);
  const cellOf = (value: Value): Cell => {
    if (!cells.has(value)) cells.set(value, column.format(value));
    return cells.get(value);
  };
  const spell = (number: number): string => {
    const outcome = ranked.find(({ position }) => position === number);
    return clipped(column.format(outcome?.value ?? numeric?.valueOf(number) ?? null));
  };
  return {
    subject: column.name,
    spell: numeric || ranked.length > 0 ? spell : undefined,
    nearest: numeric && !numeric.isDate ? (number) => Number(numeric.valueOf(number)) : undefined,
    isDate: numeric?.isDate,
    read(row) {
      if (words?.gate.every(({ featureId, value }) => row[featureId] === value)) return "filled";
      const reading = read(row);
      return reading && (reading.number ?? cellOf(reading.values[0]));
    },
  };
}

function wordReaders(column: ColumnCodec, rows: readonly FeatureRow[]): Reader[] {
  const { gate = [], list = [] } = column.target().words ?? {};
  const counts = list.map(({ featureId }) => rows.filter((row) => row[featureId] === 1).length);
  const commonest = upTo(list.length).sort((a, b) => counts[b] - counts[a]);
  return commonest.slice(0, WORDS).map((place) => {
    const { word, featureId } = list[place];
    return {
      subject: column.name,
      predicate: (level) => `${level} "${clipped(word)}"`,
      read(row) {
        const isOpen = gate.every((cell) => row[cell.featureId] === cell.value);
        if (!isOpen || Number.isNaN(row[featureId])) return undefined;
        return row[featureId] === 1 ? "has" : "lacks";
      },
    };
  });
}

/** Ranges of dates are blind to nights and weekends. */
function calendarReaders(column: ColumnCodec, { read }: Reader): Reader[] {
  const date = column instanceof CodedColumn ? column.date : undefined;
  if (!date || column.target().numeric?.unit) return [];
  return date.parts.flatMap(({ part }): Reader[] => {
    const readPart = (row: FeatureRow): number | undefined => {
      const days = read(row);
      if (typeof days !== "number") return undefined;
      return date.calendar.partsAt(date.momentAt(days, row))[part];
    };
    const subject = `the ${part} of ${column.name}`;
    if (part === "hour") return [{ subject, read: readPart, spell: String }];
    return part === "weekday" ? [{ subject, read: (row) => WEEKDAYS[readPart(row) ?? NaN] }] : [];
  });
}

/** Numbers are cut by their quantiles in the first set of rows. */
export function facetsOf(
  codec: TableCodec,
  column: ColumnCodec,
  sets: readonly (readonly FeatureRow[])[],
): Facet[] {
  const { words } = column.target();
  const value = valueReader(codec, column);
  const readers = [
    ...wordReaders(column, sets[0]),
    // Of a text as a whole there is only this to compare: whether it is there.
    ...(words?.gate.length === 0 ? [] : [value]),
    ...calendarReaders(column, value),
  ];
  return readers.map((reader) => facetOf(column.name, reader, sets));
}
