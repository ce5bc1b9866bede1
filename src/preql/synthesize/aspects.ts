/** A column is corrected one aspect at a time: its gaps, then its levels, then its numbers. */
import { deviation, mean, rollup } from "d3-array";
import { type CodedCells, GAP, NUMBER, WITHHELD } from "./cells.js";
import type { NumberPool } from "./number-pool.js";
import type { RealColumn } from "./real-column.js";
import { heapTransport, levelTransport, numberTransport, type Transport } from "./transport.js";

/** Trees tell the commonest levels apart, and take all others for one class. */
const MOST_CLASSES = 8;
/** A number is a heap if this share of its column has it. */
const LEAST_HEAP = 0.05;

export interface Aspect {
  /** Whether a cell with this code has the aspect. */
  covers(code: number): boolean;
  /** It refines an earlier aspect, and is worth correcting only within strata. */
  isOptional?: boolean;
  transport(real: CodedCells, drawn: CodedCells): Transport;
  /** What trees are to predict. Without it, all rows are one stratum. */
  response?: { classCount: number; of(cells: CodedCells, row: number): number };
}

function classAspect(
  covers: Aspect["covers"],
  classOf: (code: number) => number,
  classCount?: number,
): Aspect {
  return {
    covers,
    transport: (real, drawn) => levelTransport(real.codes, drawn.codes, classOf),
    response: classCount ? { classCount, of: ({ codes }, row) => classOf(codes[row]) } : undefined,
  };
}

/** The response adds rank and size, each standardised: ranks alone would neglect a long tail. */
function numberAspect(pool: NumberPool, isStratified: boolean): Aspect {
  const { sorted, low, high } = pool;
  const sizeOf = (x: number): number =>
    (Math.min(Math.max(x, low), high) / 2 - low / 2) / (high / 2 - low / 2 || 1);
  const sizes = sorted.map(sizeOf);
  const [centre, spread] = [mean(sizes) ?? 0, deviation(sizes) || 1];
  const of = ({ numbers }: CodedCells, row: number): number =>
    Math.sqrt(3) * (pool.positionOf(numbers[row]) / sorted.length - 0.5) +
    (sizeOf(numbers[row]) - centre) / (2 * spread);
  return {
    covers: (code) => code === NUMBER,
    transport: (real, drawn) => numberTransport(real.numbers, drawn.numbers, pool),
    response: isStratified ? { classCount: 0, of } : undefined,
  };
}

/** The distance from the median, in ranks: other columns may tell a number's size and not its sign. */
function spreadAspect(pool: NumberPool): Aspect {
  const of = ({ numbers }: CodedCells, row: number): number =>
    4 * Math.abs(pool.positionOf(numbers[row]) / pool.sorted.length - 0.5);
  return { ...numberAspect(pool, false), isOptional: true, response: { classCount: 0, of } };
}

/** Which of its commonest numbers a cell is: a zero or a code need not behave like its neighbours. */
function heapAspects(pool: NumberPool): Aspect[] {
  const counts = rollup(pool.sorted, ({ length }) => length, Number);
  const heaps = [...counts]
    .filter(
      ([x, count]) => count >= LEAST_HEAP * pool.sorted.length && pool.isCommon(pool.positionOf(x)),
    )
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_CLASSES - 1)
    .map(([x]) => x);
  if (heaps.length === 0) return [];
  const of = ({ numbers }: CodedCells, row: number): number => heaps.indexOf(numbers[row]) + 1;
  return [
    {
      covers: (code) => code === NUMBER,
      isOptional: true,
      transport: (real, drawn) => heapTransport(real.numbers, drawn.numbers, pool, heaps),
      response: { classCount: heaps.length + 1, of },
    },
  ];
}

/** A drawn date stays, since to move it would spoil its hour, its weekday and its gaps to others. */
function dateAspect(pool: NumberPool): Aspect {
  const filling = numberAspect(pool, false);
  return {
    covers: filling.covers,
    transport(real, drawn) {
      const fill = filling.transport(real, drawn);
      return (cells, row, random) => {
        if (Number.isNaN(cells.numbers[row])) fill(cells, row, random);
      };
    },
  };
}

export function aspectsOf(column: RealColumn): Aspect[] {
  const { cells, levels, pool } = column;
  const counts = new Int32Array(levels.length);
  for (const code of cells.codes) counts[code]++;
  const isPresent = (code: number): boolean => code !== GAP;
  const commonest = [...counts.keys()]
    .filter((code) => counts[code] > 0 && isPresent(code) && code !== WITHHELD)
    .sort((a, b) => counts[b] - counts[a]);
  const classCount = Math.min(commonest.length, MOST_CLASSES);
  const classes = new Int32Array(levels.length).fill(classCount - 1);
  commonest.slice(0, classCount).forEach((code, rank) => (classes[code] = rank));

  const gaps = classAspect(
    () => true,
    (code) => Number(isPresent(code)),
    counts[GAP] > 0 && commonest.length > 0 ? 2 : undefined,
  );
  if (commonest.length === 0) return [gaps];
  // Without real gaps, any drawn one is replaced along with the levels.
  const aspects = counts[GAP] > 0 ? [gaps] : [];
  // Every level gets its real share, and a withheld one none.
  aspects.push({
    covers: counts[GAP] > 0 ? isPresent : gaps.covers,
    transport(real, drawn) {
      const released = real.codes.filter((code) => code !== WITHHELD);
      const codes = released.length > 0 ? released : Int32Array.from(commonest);
      return levelTransport(codes, drawn.codes, (code) => code);
    },
  });
  if (classCount > 1) {
    const isReleased = (code: number): boolean => isPresent(code) && code !== WITHHELD;
    const byClass = classAspect(isReleased, (code) => classes[code], classCount);
    // Among the rarer levels the mixture knows more than a stratum does, if it models the column.
    const transport: Aspect["transport"] = (real, drawn) =>
      levelTransport(real.codes, drawn.codes, (code) => code);
    aspects.push(column.drawn ? byClass : { ...byClass, transport });
  }
  if (pool)
    aspects.push(column.isDate && column.drawn ? dateAspect(pool) : numberAspect(pool, true));
  if (pool && !column.isDate) aspects.push(spreadAspect(pool), ...heapAspects(pool));
  return aspects;
}
