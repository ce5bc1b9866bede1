import { KindNarrow } from "../../kernels/assembly/sampler/layout.js";
import { SamplerHeap } from "../../kernels/sampler.js";
import type { Feature } from "../../model/feature.js";
import { modelOf } from "../../model/features/registry.js";
import type { Random } from "../../model/random.js";
import type { Component, Kind, PitmanYor } from "../../model/sample.js";
import { WorkMeter } from "../cost.js";
import { CellStore } from "./cell-store.js";
import { type KindLayout, layOut } from "./kind-layout.js";

/** No kind opens more groups than this, which bounds the cost of a row. */
const GROUP_LIMIT = 4096;
/** Counts are kept for every level in every group, so a feature of many levels lowers that, down to `least`. */
const COUNT_LIMIT = { counts: 2 ** 21, least: 16 };

/** The most groups that a kind with these components may open. */
export function groupLimitOf(components: Component[]): number {
  let size = 1;
  for (const own of components) size = Math.max(size, modelOf(own).kernel.needs(own).size);
  return Math.min(GROUP_LIMIT, Math.max(COUNT_LIMIT.least, Math.floor(COUNT_LIMIT.counts / size)));
}

/**
 * The kernels, the cells, and room for one kind at a time. A kind is loaded from its statistics,
 * its rows are moved, and only their groups and latent values come back: nothing else outlives a
 * move, so rounding errors never build up and a chain's state is plain data.
 */
export class Workspace {
  readonly meter = new WorkMeter();
  private readonly heap: SamplerHeap;
  private loaded = { components: [] as Component[], groupCount: 0 };
  private cells!: CellStore;
  private groups = 0;
  private rows = 0;
  private kindStart = 0;

  constructor(private readonly random: Random) {
    this.heap = new SamplerHeap(random);
  }

  /** Makes room for a table's cells, in place of any earlier ones. */
  makeCells(
    features: readonly Feature[],
    rowCount: number,
    needsLatents: (featureId: number) => boolean,
  ): CellStore {
    this.heap.top = this.heap.kernels.heapStart();
    this.cells = new CellStore(this.heap, features, rowCount, needsLatents);
    this.groups = this.heap.allocate(4 * rowCount);
    this.rows = this.heap.allocate(4 * rowCount);
    this.kindStart = this.heap.top;
    return this.cells;
  }

  /** The column for a variable's states, where those are not its codes. Any loaded kind is lost. */
  makeStates(featureId: number): Int32Array {
    const { heap, cells } = this;
    if (cells.stateAddresses[featureId] === cells.addresses[featureId]) {
      heap.top = this.kindStart;
      cells.stateAddresses[featureId] = heap.allocate(4 * cells.rowCount);
      this.kindStart = heap.top;
    }
    return cells.statesOf(featureId);
  }

  /** Loads a kind with its groups' parameters integrated out. */
  load({ clustering, groupSizes, components }: Kind, groupLimit = groupLimitOf(components)): void {
    this.meter.load(components, groupSizes.length);
    const { narrow, capacity, places } = this.begin(components, groupSizes.length);
    this.heap.i32.set(groupSizes, narrow + KindNarrow.Size * capacity);
    components.forEach((component, index) =>
      modelOf(component).kernel.writeStatistics(component, places[index], groupSizes.length),
    );
    this.heap.kernels.beginCollapsed(
      groupSizes.length,
      clustering.alpha,
      clustering.discount,
      groupLimit,
    );
  }

  /** Loads the priors alone, for `allocate`. */
  loadEmpty(components: Component[], clustering: PitmanYor): void {
    this.load({ clustering, groupSizes: new Float64Array(), components });
  }

  /** Loads parameters drawn from each group's posterior, for `redraw`. */
  loadDrawn(components: Component[], logWeights: Float64Array): void {
    this.meter.draw(components, logWeights.length);
    const { narrow, capacity, places } = this.begin(components, logWeights.length);
    this.heap.f32.set(logWeights, narrow + KindNarrow.LogWeight * capacity);
    components.forEach((component, index) =>
      modelOf(component).kernel.writeDrawn(component, places[index], this.random),
    );
    this.heap.kernels.beginDrawn(logWeights.length);
  }

  /** Each row leaves its group, unless that is −1, and draws one anew. Ids can be left with holes. */
  gibbs(rows: Int32Array, groupIds: Int32Array): void {
    this.countVisits(rows.length);
    this.visit(rows, groupIds, this.heap.kernels.gibbs);
  }

  gibbsWithScore(rows: Int32Array, groupIds: Int32Array): number {
    this.countVisits(rows.length);
    return this.visit(rows, groupIds, this.heap.kernels.gibbsWithScore);
  }

  redraw(rows: Int32Array, groupIds: Int32Array): void {
    this.countVisits(rows.length, true);
    this.visit(rows, groupIds, this.heap.kernels.redraw);
  }

  completeLatents(rows: Int32Array, groupIds: Int32Array): void {
    this.meter.scan(rows.length);
    this.visit(rows, groupIds, this.heap.kernels.completeLatents);
  }

  /**
   * Sequential allocation from scratch; see the kernel. With founders, no further group opens.
   * Returns the log importance weight.
   */
  allocate(rows: Int32Array, groupIds: Int32Array, founders: number, follow: boolean): number {
    const { kernels } = this.heap;
    const { components } = this.loaded;
    kernels.clear(founders || (follow ? GROUP_LIMIT : groupLimitOf(components)));
    const logWeight = this.visit(rows, groupIds, (groups, list, count) =>
      kernels.allocate(groups, list, count, founders, follow),
    );
    // There are slots for the groups opened, and four more.
    this.meter.allocate(rows.length, components, kernels.width() - 4);
    return logWeight;
  }

  /** Slides the window `before` round a ring of `total` rows until it is `after`. */
  slide(
    before: Int32Array,
    after: Int32Array,
    groupIds: Int32Array,
    total: number,
    removals: number,
  ): void {
    const tail = before.length > 0 ? before[0] : 0;
    const additions = removals + after.length - before.length;
    this.countVisits((removals + additions) / 2);
    this.copyIn(before, groupIds);
    this.heap.kernels.slide(
      this.groups,
      total,
      tail,
      (tail + before.length) % total,
      removals,
      additions,
    );
    this.copyOut(after, groupIds);
  }

  /** The log of each slot's weight times its predictive of the row. Valid until the next call. */
  scores(row: number): Float32Array {
    const { kernels, f32 } = this.heap;
    kernels.score(row);
    const start = (kernels.scoreLane() >>> 0) / 4;
    return f32.subarray(start, start + kernels.width());
  }

  private countVisits(rowCount: number, drawn = false): void {
    this.meter.visit(rowCount, this.loaded.components, this.loaded.groupCount, drawn);
  }

  private begin(components: Component[], groupCount: number): KindLayout {
    this.loaded = { components, groupCount };
    this.heap.top = this.kindStart;
    this.heap.kernels.seed(this.random.uint32(), this.random.uint32());
    return layOut(this.heap, this.cells, components, groupCount);
  }

  private visit<Result>(
    rows: Int32Array,
    groupIds: Int32Array,
    kernel: (groups: number, rows: number, count: number) => Result,
  ): Result {
    this.copyIn(rows, groupIds);
    this.heap.i32.set(rows, this.rows / 4);
    const result = kernel(this.groups, this.rows, rows.length);
    this.copyOut(rows, groupIds);
    return result;
  }

  private copyIn(rows: Int32Array, groupIds: Int32Array): void {
    const groups = this.heap.i32.subarray(this.groups / 4);
    for (let index = 0; index < rows.length; index++) groups[rows[index]] = groupIds[rows[index]];
  }

  private copyOut(rows: Int32Array, groupIds: Int32Array): void {
    this.heap.renewViews();
    const groups = this.heap.i32.subarray(this.groups / 4);
    for (let index = 0; index < rows.length; index++) groupIds[rows[index]] = groups[rows[index]];
  }
}
