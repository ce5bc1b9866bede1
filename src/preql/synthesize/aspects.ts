/** A column is corrected one aspect at a time: its gaps, then its levels, then its numbers. */
import { deviation, mean } from "d3-array";
import { type CodedCells, GAP, NUMBER, WITHHELD } from "./cells.js";
import type { NumberPool } from "./number-pool.js";
import type { RealColumn } from "./real-column.js";
import { levelTransport, numberTransport, type Transport } from "./transport.js";

/** Trees tell the commonest levels apart, and take all others for one class. */
const MOST_CLASSES = 8;

export interface Aspect {
  /** Whether a cell with this code has the aspect. */
  covers(code: number): boolean;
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

  const hasBoth = counts[GAP] > 0 && commonest.length > 0;
  const aspects = [
    classAspect(
      () => true,
      (code) => Number(isPresent(code)),
      hasBoth ? 2 : undefined,
    ),
  ];
  if (commonest.length === 0) return aspects;
  // Every level gets its real share, and a withheld one none.
  aspects.push({
    covers: isPresent,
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
  return aspects;
}
