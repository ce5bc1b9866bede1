/**
 * Moves the drawn cells of a stratum to the distribution of its real cells, by as little as it
 * takes. Where the two agree already nothing moves, so what the mixture knows is kept.
 */
import { bisectRight, cumsum } from "d3-array";
import { countBelow } from "../../common/numbers.js";
import type { Random } from "../../model/random.js";
import { type CodedCells, NUMBER } from "./cells.js";
import type { NumberPool } from "./number-pool.js";

/** Changes one cell. */
export type Transport = (cells: CodedCells, row: number, random: Random) => void;

function sharesOf(codes: Int32Array, keyOf: (code: number) => number): Map<number, number> {
  const shares = new Map<number, number>();
  for (const code of codes)
    shares.set(keyOf(code), (shares.get(keyOf(code)) ?? 0) + 1 / codes.length);
  return shares;
}

/**
 * The maximal coupling of a class's drawn share p and its real share q: a cell stays with
 * probability min(1, q / p), or else takes a real level of a class chosen in proportion to (q − p)₊.
 */
function couplingOf(
  real: Int32Array,
  drawn: Int32Array,
  classOf: (code: number) => number,
): (code: number, random: Random) => number | undefined {
  const [q, p] = [sharesOf(real, classOf), sharesOf(drawn, classOf)];
  const staying = new Map([...q].map(([each, share]) => [each, share / (p.get(each) ?? 0)]));
  const levels = [...sharesOf(real, (code) => code)];
  // The floor leaves somewhere to go where no class is short.
  const shortfalls = cumsum(levels, ([code, share]) => {
    return share * Math.max(1 - 1 / (staying.get(classOf(code)) ?? 0), 1e-9);
  });
  const total = shortfalls[levels.length - 1];
  return (code, random) => {
    const chance = staying.get(classOf(code)) ?? 0;
    if (chance >= 1 || random.uniform() < chance) return undefined;
    return levels[countBelow(shortfalls, total * random.uniform())][0];
  };
}

export function levelTransport(
  real: Int32Array,
  drawn: Int32Array,
  classOf: (code: number) => number,
): Transport {
  const move = couplingOf(real, drawn, classOf);
  return ({ codes, numbers }, row, random) => {
    codes[row] = move(codes[row], random) ?? codes[row];
    if (codes[row] !== NUMBER && numbers.length > 0) numbers[row] = NaN;
  };
}

/** The same for numbers, of which each of the `heaps` is a class, and all others are one. */
export function heapTransport(
  real: Float64Array,
  drawn: Float64Array,
  pool: NumberPool,
  heaps: readonly number[],
): Transport {
  // A heap's code is below 0, and any other real number's is its position.
  const heapCodeOf = (x: number): number => -1 - heaps.indexOf(x);
  const donors = Int32Array.from(real, (x) => heapCodeOf(x) || pool.positionOf(x));
  const move = couplingOf(donors, Int32Array.from(drawn, heapCodeOf), (code) => Math.min(code, 0));
  return ({ numbers }, row, random) => {
    const code = move(heapCodeOf(numbers[row]), random);
    if (code !== undefined) numbers[row] = code < 0 ? heaps[~code] : pool.release(code, random);
  };
}

/** Quantile mapping: x ↦ Q_real(F_drawn(x)), with ties broken at random. A cell without a number gets one. */
export function numberTransport(
  real: Float64Array,
  drawn: Float64Array,
  pool: NumberPool,
): Transport {
  const donors = Int32Array.from(real, (x) => pool.positionOf(x)).sort();
  const sorted = drawn.filter((x) => !Number.isNaN(x)).sort();
  return ({ numbers }, row, random) => {
    const x = numbers[row];
    let share = random.uniform();
    if (!Number.isNaN(x)) {
      const below = countBelow(sorted, x);
      const ties = sorted[below] === x ? bisectRight(sorted, x, below) - below : 0;
      share = (below + share * (ties + 1)) / (sorted.length + 1);
    }
    const place = share * donors.length;
    const at = Math.floor(place);
    const lean = place - at - 0.5;
    const [own, next = own] = [donors[at], donors[at + Math.sign(lean)]];
    // Between rare numbers the quantiles are interpolated, or a stratum would repeat its few donors.
    const isHeap = pool.isCommon(own) || pool.isCommon(next);
    const position = isHeap ? own : Math.round(own + Math.abs(lean) * (next - own));
    numbers[row] = pool.release(position, random);
  };
}
