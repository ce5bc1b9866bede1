import { LAYOUT, type SamplerHeap } from "../../kernels/sampler.js";
import type { Component } from "../../model/sample.js";
import type { CellStore } from "./cell-store.js";

/** Where one component's numbers go: indices into the heap's 4-byte and 8-byte views. */
export interface Place {
  heap: SamplerHeap;
  /** The distance from one lane to the next. */
  capacity: number;
  narrow: number;
  wide: number;
  /** An address. */
  prior: number;
  /** The index of the term's tare code. */
  tare: number;
}

export interface KindLayout {
  /** The index of the kind's own lanes. */
  narrow: number;
  capacity: number;
  /** By component. */
  places: Place[];
}

const TERM_ORDER = { bb: 0, dd: 0, dpd: 0, nich: 1, gp: 2, niw: 3 };
const NO_TARE = -2;

function needsOf(component: Component): {
  size: number;
  narrow: number;
  wide: number;
  priorBytes: number;
} {
  switch (component.model) {
    case "nich":
      return { size: 1, narrow: 4, wide: 3, priorBytes: 32 };
    case "gp":
      return { size: 1, narrow: 0, wide: 5, priorBytes: 16 };
    case "niw": {
      const size = component.featureIds.length;
      const posterior = size + (size * (size + 1)) / 2;
      const priorBytes = 8 * (3 + posterior + LAYOUT.block.memoLength);
      return { size, narrow: 0, wide: LAYOUT.block.means + posterior, priorBytes };
    }
    default: {
      const size = component.alphas.length;
      return { size, narrow: 2 * (size + 1), wide: 0, priorBytes: 8 * Math.ceil((size + 1) / 2) };
    }
  }
}

function cellsAddressOf(component: Component, heap: SamplerHeap, cells: CellStore): number {
  if (component.model !== "niw") return cells.addresses[component.featureId];
  const list = heap.allocate(8 * component.featureIds.length);
  heap.i32.set(cells.memberAddresses(component.featureIds), list / 4);
  return list;
}

/** Makes zeroed room for a kind of `groupCount` groups, and tells the kernels where it is. */
export function layOut(
  heap: SamplerHeap,
  cells: CellStore,
  components: Component[],
  groupCount: number,
): KindLayout {
  const needs = components.map(needsOf);
  const termCounts = [0, 0, 0, 0];
  for (const { model } of components) termCounts[TERM_ORDER[model]]++;
  const nextTerm = termCounts.map((_, order) =>
    termCounts.slice(0, order).reduce((a, b) => a + b, 0),
  );
  const total = (field: keyof (typeof needs)[number]): number =>
    needs.reduce((sum, need) => sum + need[field], 0);

  const capacity = 16 + 32 * Math.max(0, Math.ceil((groupCount - 12) / 32));
  const narrowCount = LAYOUT.kind.narrowLanes + total("narrow");
  const wideCount = LAYOUT.kind.wideLanes + total("wide");
  const terms = heap.allocate(4 * LAYOUT.termWords * components.length);
  const scratch = heap.allocate(32 * components.length + 64);
  const cellAddresses = components.map((component) => cellsAddressOf(component, heap, cells));
  let prior = heap.allocate(total("priorBytes"));
  const narrowStart = heap.allocate(4 * narrowCount * capacity);
  // Last, because the kernels move the lanes to the memory after these when they need more slots.
  const wideStart = heap.allocate(8 * wideCount * capacity);
  heap.i32.fill(0, prior / 4, heap.top / 4);

  let narrowLane: number = LAYOUT.kind.narrowLanes;
  let wideLane: number = LAYOUT.kind.wideLanes;
  const places = components.map((component, index): Place => {
    const term = terms / 4 + LAYOUT.termWords * nextTerm[TERM_ORDER[component.model]]++;
    const gapless = component.model !== "niw" && cells.gapless.has(component.featureId);
    const { size, narrow, wide, priorBytes } = needs[index];
    heap.i32.set(
      [cellAddresses[index], prior, narrowLane, wideLane, size, NO_TARE, +gapless],
      term,
    );
    const place = {
      heap,
      capacity,
      narrow: narrowStart / 4 + narrowLane * capacity,
      wide: wideStart / 8 + wideLane * capacity,
      prior,
      tare: term + 5,
    };
    narrowLane += narrow;
    wideLane += wide;
    prior += priorBytes;
    return place;
  });
  heap.kernels.setLanes(narrowStart, narrowCount, wideStart, wideCount, capacity);
  heap.kernels.setTerms(terms, termCounts[0], termCounts[1], termCounts[2], termCounts[3], scratch);
  return { narrow: narrowStart / 4, capacity, places };
}

/** Writes one slot of a block: its log determinant, mean, and the precision's lower triangle. */
export function writeGaussian(
  into: Float64Array,
  start: number,
  stride: number,
  {
    logDeterminant,
    mean,
    precision,
  }: { logDeterminant: number; mean: Float64Array; precision: Float64Array },
): void {
  const size = mean.length;
  let at = start;
  into[at] = logDeterminant;
  for (let i = 0; i < size; i++) into[(at += stride)] = mean[i];
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) into[(at += stride)] = precision[i * size + j];
  }
}
