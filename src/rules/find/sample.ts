/** The rows in which rules are sought, column by column. */
import type { Value } from "../../schema/codec.js";
import type { RuleColumn } from "../columns.js";
import type { RuleRow } from "../rule.js";

/** The steps on which numbers, and dates in days, are commonly recorded. */
const NUMBER_STEPS = [1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6];
const DATE_STEPS = [1, 1 / 24, 1 / 1440, 1 / 86_400];

export interface SampledColumn {
  position: number;
  scale: RuleColumn["scale"];
  /** By row: the place of its reading among `values`, or −1 for a gap. */
  codes: Int32Array;
  values: Value[];
  counts: number[];
  /** By row, with NaN for whatever is no number. */
  numbers: Float64Array;
  /** The step on which nearly all its numbers lie, or else 0. */
  step: number;
}

export interface RuleSample {
  /** In random order, and without copies, which are no further evidence. */
  rows: readonly RuleRow[];
  /** Those that vary, in the table's order. */
  columns: SampledColumn[];
}

function stepOf(numbers: Float64Array, steps: readonly number[]): number {
  const isOff = (x: number, step: number): boolean =>
    Math.abs(x / step - Math.round(x / step)) > 1e-4;
  return (
    steps.find((step) => numbers.filter((x) => isOff(x, step)).length <= 0.03 * numbers.length) ?? 0
  );
}

export function sampledColumn(
  rows: readonly RuleRow[],
  position: number,
  scale: RuleColumn["scale"],
): SampledColumn {
  const [codes, numbers] = [
    new Int32Array(rows.length).fill(-1),
    new Float64Array(rows.length).fill(NaN),
  ];
  const known = new Map<Value, number>();
  const counts: number[] = [];
  rows.forEach(({ [position]: reading = null }, row) => {
    if (reading === null) return;
    if (!known.has(reading)) known.set(reading, counts.push(0) - 1);
    counts[(codes[row] = known.get(reading) as number)]++;
    if (typeof reading === "number" && scale !== "level") numbers[row] = reading;
  });
  const values = [...known.keys()];
  const some = numbers.filter((x) => Math.abs(x) > 0).subarray(0, 1000);
  const step = stepOf(some, scale === "number" ? NUMBER_STEPS : DATE_STEPS);
  return { position, scale, codes, values, counts, numbers, step };
}

/** `shuffled` holds the rows in random order. */
export function ruleSampleOf(
  columns: readonly RuleColumn[],
  shuffled: readonly RuleRow[],
): RuleSample {
  const all = columns.flatMap(({ scale }, at) =>
    scale === "id" ? [] : sampledColumn(shuffled, at, scale),
  );
  const seen = new Set<string>();
  const isRepeat = (row: number): boolean =>
    seen.size === seen.add(all.map(({ codes }) => codes[row]).join()).size;
  // Rows of a few columns, or of common values, are alike without being copies.
  const expectedRepeats = (row: number): number =>
    all.reduce(
      (count, { codes, counts }) => count * ((counts[codes[row]] ?? codes.length) / codes.length),
      shuffled.length,
    );
  const rows = shuffled.filter(
    (_, row) => all.length <= 3 || !isRepeat(row) || expectedRepeats(row) > 0.01,
  );
  const distinct =
    rows.length === shuffled.length
      ? all
      : all.map(({ position, scale }) => sampledColumn(rows, position, scale));
  return { rows, columns: distinct.filter(({ codes }) => codes.some((code) => code !== codes[0])) };
}

/**
 * Each column with those that it is compared with: all the others, or in a table too wide for
 * `mostPairs`, those that stand nearest to it. So the cost grows no faster than the width.
 */
export function withPartners<Column>(
  columns: readonly Column[],
  mostPairs: number,
): [Column, Column[]][] {
  const isNarrow = columns.length ** 2 <= mostPairs;
  const reach = isNarrow ? columns.length : Math.max(Math.floor(mostPairs / columns.length / 2), 5);
  return columns.map((column, at) => [
    column,
    [...columns.slice(Math.max(at - reach, 0), at), ...columns.slice(at + 1, at + 1 + reach)],
  ]);
}

/** Of the finite numbers; NaN if there is none. */
export function quantilesOf(numbers: Float64Array, ...shares: number[]): number[] {
  const sorted = numbers.filter(Number.isFinite).sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))] ?? NaN);
}
