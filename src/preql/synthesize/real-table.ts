import { group } from "d3-array";
import { sum } from "../../common/numbers.js";
import { Random } from "../../model/random.js";
import type { RuleRow } from "../../rules/rule.js";
import type { Value } from "../../schema/codec.js";
import type { ColumnTransform } from "../../schema/transforms.js";
import type { Session } from "../session.js";
import { rulesOf } from "../table-rules.js";
import { type CodedCells, FIRST_LEVEL, RowHash, WITHHELD } from "./cells.js";
import { ColumnTally, RealColumn } from "./real-column.js";
import { unusedQuantityOf } from "./unused.js";

/**
 * A table of counts is resampled to at least this many rows, so that light rows keep their share.
 * Any other keeps its length, as drawn rows would crowd round the copies of each real one.
 */
const LEAST_RESAMPLE = 5000;
const COMMON_COPIES = 9;

/** One row from each of equal stretches of the total weight. */
function resample(
  weights: ArrayLike<number> & Iterable<number>,
  count: number,
  random: Random,
): Int32Array {
  const stride = sum(weights) / count;
  let [row, end] = [0, weights[0]];
  return Int32Array.from({ length: count }, (_, at) => {
    const place = (at + random.uniform()) * stride;
    while (end <= place && row + 1 < weights.length) end += weights[++row];
    return row;
  });
}

/**
 * Gives a withheld key that of a row which agrees in the column that it fixes. Otherwise the share
 * of rare zones would go to the common ones, and so to other boroughs.
 */
function replaceRareKeys(
  key: RealColumn | undefined,
  fixed: RealColumn | undefined,
  random: Random,
): void {
  if (!key || !fixed || key.pool) return;
  const { codes } = key.cells;
  const valueAt = (row: number): Value => fixed.readingAt(fixed.cells, row);
  const released = [...codes.keys()].filter((row) => codes[row] >= FIRST_LEVEL);
  const donors = group(released, valueAt);
  codes.forEach((code, row) => {
    const own = code === WITHHELD && donors.get(valueAt(row));
    if (own) codes[row] = codes[own[random.below(own.length)]];
  });
}

/** The fitted table, as far as it may be imitated. */
export class RealTable {
  /** By the table's column. Ids and weights, which say nothing of their rows, have none. */
  readonly columns: (RealColumn | undefined)[];
  /** The cells of each column of ids. */
  readonly ids: (string[] | undefined)[];
  /** Positions in random order, each as often as its weight calls for. */
  readonly rows: Int32Array;
  /** Each row stands for as many as its weight says, and counts so towards k. */
  readonly isOfCounts: boolean;
  /** The rows that it stands for. */
  readonly size: number;
  private readonly hash = new RowHash();
  /** By row. */
  private readonly hashes: Float64Array;
  /** The ways to compare rows: with all columns, and without those that are mostly made up. */
  private readonly tallies: { places: number[]; copies: Map<number, number> }[];

  constructor(
    session: Session,
    readonly k: number,
  ) {
    const { dataset, codec } = session;
    const { rowCount, transforms } = dataset;
    const { weights } = dataset.table();
    const { columns: readers, rules } = rulesOf(session);
    const codecs = transforms.columns.map(({ name }) => codec.find(name));
    const targets = codecs.map((column) => column && session.targetOf(column));
    const surveys = transforms.columns.map(({ type }, at) => {
      if (type === "id" || type === "weight") return undefined;
      const reader = unusedQuantityOf(session, at);
      return new ColumnTally(reader ?? readers[at], !!(reader ?? targets[at]?.numeric), rowCount);
    });
    // A table of counts has nothing but categories. Elsewhere a heavy row may be one person's.
    const isCounted = ({ type }: ColumnTransform, at: number): boolean =>
      type === "weight" || (!!targets[at] && !targets[at].numeric && !targets[at].words);
    const areCounts =
      transforms.weighting?.levels.length === 0 &&
      transforms.columns.every(isCounted) &&
      weights?.every(Number.isInteger);
    const counts = areCounts ? weights : undefined;
    const copiesOf = (row: number): number => counts?.[row] ?? 1;
    [this.isOfCounts, this.size] = [!!counts, counts ? sum(counts) : rowCount];

    this.ids = transforms.columns.map(({ type }) => (type === "id" ? [] : undefined));
    let position = 0;
    for (const cells of dataset.cellRows()) {
      for (let at = 0; at < cells.length; at++) {
        surveys[at]?.add(position, cells[at], copiesOf(position));
        this.ids[at]?.push(cells[at]);
      }
      position++;
    }
    this.columns = surveys.map((survey, at) => {
      const drawn = targets[at]?.words ? undefined : codecs[at];
      return survey && new RealColumn(transforms.columns[at], drawn, survey, k);
    });

    const random = new Random(0);
    const all = Int32Array.from({ length: rowCount }, (_, row) => row);
    const count = counts ? Math.max(rowCount, LEAST_RESAMPLE) : rowCount;
    this.rows = random.shuffle(weights ? resample(weights, count, random) : all);
    const places = this.columns.flatMap((column, at) => (column ? at : []));
    const telling = places.filter((at) => !this.columns[at]?.isMostlyMadeUp);
    const views = telling.length < places.length ? [places, telling] : [places];
    this.tallies = views.map((own) => ({ places: own, copies: new Map() }));
    this.hashes = new Float64Array(rowCount);
    for (const row of all) {
      const readings = this.columns.map((column) =>
        column?.cells.codes[row] === WITHHELD ? undefined : column?.readingAt(column.cells, row),
      );
      this.tallies.forEach(({ places, copies }, view) => {
        const hash = this.hashOf(readings, places);
        copies.set(hash, (copies.get(hash) ?? 0) + copiesOf(row));
        if (view === 0) this.hashes[row] = hash;
      });
    }
    for (const { rule } of rules)
      if (rule.form === "lookup")
        replaceRareKeys(this.columns[rule.key], this.columns[rule.column], random);
  }

  /**
   * A number that the few copies of a row share, so that none is held out from another. Undefined
   * for a common row, which fresh rows would repeat too.
   */
  familyOf(row: number): number | undefined {
    const hash = this.hashes[row];
    return (this.tallies[0].copies.get(hash) ?? 0) < COMMON_COPIES ? hash : undefined;
  }

  /** How many real rows some of `rows` stand for. A heavy row's copies are still one. */
  sizeOf(rows: Int32Array): number {
    return this.isOfCounts ? rows.length : new Set(rows).size;
  }

  /** A drawn row as rules read it. */
  readingsAt(cells: readonly CodedCells[], row: number): Value[] {
    return this.columns.map((column, at) => column?.readingAt(cells[at], row) ?? null);
  }

  /** Whether fewer than k real rows, and at least one, are this row but for what is made up. */
  isRareRow(readings: readonly Value[]): boolean {
    return this.tallies.some(
      ({ places, copies }) => (copies.get(this.hashOf(readings, places)) ?? this.k) < this.k,
    );
  }

  private hashOf(readings: RuleRow, places: readonly number[]): number {
    for (const at of places) {
      const column = this.columns[at] as RealColumn;
      const reading = readings[at];
      const code = reading === undefined ? WITHHELD : column.codeOf(reading);
      const isMadeUp = column.levels[code].pattern !== undefined;
      this.hash.add(isMadeUp ? WITHHELD : code, reading as number);
    }
    return this.hash.take();
  }
}
