import { sum } from "../../common/numbers.js";
import { Kernel, KindNarrow, KindWide } from "../../kernels/assembly/sampler/layout.js";
import type { SamplerHeap } from "../../kernels/sampler.js";
import type { KernelPlace } from "../../model/features/feature-model.js";
import { modelOf } from "../../model/features/registry.js";
import { type Component, isBlock, isJoint } from "../../model/sample.js";
import type { CellStore } from "./cell-store.js";

export interface KindLayout {
  /** The index of the kind's own lanes. */
  narrow: number;
  capacity: number;
  /** By component. */
  places: KernelPlace[];
}

function cellsAddressOf(component: Component, heap: SamplerHeap, cells: CellStore): number {
  if (!isJoint(component)) return cells.addresses[component.featureId];
  const addresses = isBlock(component)
    ? cells.memberAddresses(component.featureIds)
    : component.nodes.map(({ featureId }) => cells.stateAddresses[featureId]);
  const list = heap.allocate(4 * addresses.length);
  heap.i32.set(addresses, list / 4);
  return list;
}

/** Makes zeroed room for a kind of `groupCount` groups, and tells the kernels where it is. */
export function layOut(
  heap: SamplerHeap,
  cells: CellStore,
  components: Component[],
  groupCount: number,
): KindLayout {
  const forms = components.map((component) => modelOf(component).kernel);
  const needs = forms.map((form, index) => form.needs(components[index]));
  const termCounts = new Array<number>(Kernel.Kernels).fill(0);
  for (const { kernel } of forms) termCounts[kernel]++;
  const nextTerm = termCounts.map((_, kernel) => sum(termCounts.slice(0, kernel)));
  const total = (field: keyof (typeof needs)[number]): number =>
    needs.reduce((all, need) => all + need[field], 0);

  const capacity = 16 + 32 * Math.max(0, Math.ceil((groupCount - 12) / 32));
  const narrowCount = KindNarrow.Lanes + total("narrowLanes");
  const wideCount = KindWide.Lanes + total("wideLanes");
  const terms = heap.allocate(heap.kernels.termBytes() * components.length);
  const scratch = heap.allocate(32 * components.length + 64);
  const cellAddresses = components.map((component) => cellsAddressOf(component, heap, cells));
  let prior = heap.allocate(total("priorBytes"));
  const narrowStart = heap.allocate(4 * narrowCount * capacity);
  // Last, because the kernels move the lanes to the memory after these when they need more slots.
  const wideStart = heap.allocate(8 * wideCount * capacity);
  heap.i32.fill(0, prior / 4, heap.top / 4);

  let narrowLane: number = KindNarrow.Lanes;
  let wideLane: number = KindWide.Lanes;
  const places = components.map((component, index): KernelPlace => {
    const gapless = !isJoint(component) && cells.gapless.has(component.featureId);
    const { size, narrowLanes, wideLanes, priorBytes } = needs[index];
    const position = nextTerm[forms[index].kernel]++;
    const place = {
      heap,
      capacity,
      term: heap.kernels.setTerm(
        terms,
        position,
        cellAddresses[index],
        prior,
        narrowLane,
        wideLane,
        size,
        gapless,
      ),
      cells: cellAddresses[index],
      base: narrowStart / 4 + KindNarrow.Base * capacity,
      narrow: narrowStart / 4 + narrowLane * capacity,
      wide: wideStart / 8 + wideLane * capacity,
      prior,
    };
    narrowLane += narrowLanes;
    wideLane += wideLanes;
    prior += priorBytes;
    return place;
  });
  heap.kernels.setLanes(narrowStart, narrowCount, wideStart, wideCount, capacity);
  heap.kernels.setTerms(terms, scratch, ...termCounts);
  return { narrow: narrowStart / 4, capacity, places };
}
