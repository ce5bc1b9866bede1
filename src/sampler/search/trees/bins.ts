// Cuts a number into bins: one for each value that is a heap, and bins of equal counts between
// those. No bin spans a hole.
import type { Interval } from "../../../model/feature.js";
import { TUNING } from "../../tuning.js";

interface Tallied {
  value: number;
  count: number;
}

export interface BinEdges {
  edges: Float64Array;
  /** The share of the cells that are in heaps. */
  heaped: number;
}

function tallied(sorted: Float64Array): Tallied[] {
  const values: Tallied[] = [];
  for (const value of sorted) {
    const last = values.at(-1);
    if (last?.value === value) last.count++;
    else values.push({ value, count: 1 });
  }
  return values;
}

/** Among few values, every one that recurs. Among many, those that stand out from their neighbours. */
function heapsAmong(values: Tallied[], total: number): Set<Tallied> {
  const { most, leastCells, leastShare, prominence } = TUNING.bins.heaps;
  const standsOut = ({ count }: Tallied, at: number): boolean => {
    const beside = Math.min(values[at - 1]?.count ?? Infinity, values[at + 1]?.count ?? Infinity);
    return count >= leastShare * total && (count >= prominence * beside || count >= total / most);
  };
  const areFew = values.length <= Math.min(2 * most, total / 4);
  const heaps = values.filter(
    (own, at) => own.count >= leastCells && (areFew || standsOut(own, at)),
  );
  return new Set(heaps.sort((a, b) => b.count - a.count).slice(0, most));
}

/** Whether the space after a value is far wider than those on either side of it. */
function endsAtHole(values: Tallied[], at: number): boolean {
  const { neighbours, width } = TUNING.bins.holes;
  if (at < neighbours || at + 1 + neighbours >= values.length) return false;
  const between = (from: number, to: number): number => values[to].value - values[from].value;
  const beside = Math.max(between(at - neighbours, at), between(at + 1, at + 1 + neighbours));
  return between(at, at + 1) > width * beside;
}

/** `sorted` are recorded values, which stand for `step` around them. Without a step none is a heap. */
export function binningOf(sorted: Float64Array, step: number, support: Interval): BinEdges {
  const values = tallied(sorted);
  const heaps = step > 0 ? heapsAmong(values, sorted.length) : new Set<Tallied>();
  const { fewest, most, perRoot } = TUNING.bins.between;
  const size = sorted.length / Math.min(Math.max(perRoot * Math.sqrt(sorted.length), fewest), most);
  const edges: number[] = [];
  const cut = (edge: number): void => {
    const last = edges.at(-1) ?? support.low;
    if (edge > last + step / 2 && edge < support.high - step / 2) edges.push(edge);
  };
  let [filled, heaped] = [0, 0];
  values.forEach((own, at) => {
    const next = values[at + 1];
    if (heaps.has(own)) {
      cut(own.value - step / 2);
      cut(own.value + step / 2);
      [filled, heaped] = [0, heaped + own.count];
    } else if (endsAtHole(values, at) && filled >= size / 8) {
      const middle = (own.value + next.value) / 2;
      cut(step > 0 ? own.value + step * (Math.floor((middle - own.value) / step) + 0.5) : middle);
      filled = 0;
    } else if ((filled += own.count) >= size && next) {
      cut(step > 0 ? own.value + step / 2 : (own.value + next.value) / 2);
      filled = 0;
    }
  });
  return { edges: Float64Array.from(edges), heaped: heaped / sorted.length };
}
