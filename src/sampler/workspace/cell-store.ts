import type { SamplerHeap } from "../../kernels/sampler.js";
import { type Feature, isDiscrete } from "../../model/feature.js";
import type { Cells, Grouping, Moments } from "../../model/features/feature-model.js";
import type { Variable } from "../../model/features/tree/component.js";
import { Tallier } from "./tallier.js";

/**
 * Columns of cells in the kernels' memory. That memory can grow whenever a kernel is called, which
 * empties these arrays, so take a column from here anew afterwards.
 */
export class CellStore implements Cells {
  readonly codes: Int32Array[] = [];
  readonly values: Float64Array[] = [];
  readonly latents: (Float64Array | undefined)[] = [];
  /** Discrete features that are observed in every row, whose totals the kernels need not keep. */
  readonly gapless = new Set<number>();
  /** By feature id. A feature without latent values has 0 for their address. */
  readonly addresses: number[];
  /** The states of a tree's variable are its codes, until `Workspace.makeStates` gives it a column. */
  readonly stateAddresses: number[];
  private readonly latentAddresses: number[];
  /** The id of one more column of `values`, for trying out warps. */
  readonly trialColumn: number;
  private readonly tallier: Tallier;

  constructor(
    private readonly heap: SamplerHeap,
    private readonly features: readonly Feature[],
    readonly rowCount: number,
    needsLatents: (featureId: number) => boolean,
  ) {
    let bytes = 0;
    const reserve = (width: number): number => {
      const offset = bytes;
      bytes += Math.ceil((rowCount * width) / 8) * 8;
      return offset;
    };
    const offsets = features.map((feature) => reserve(isDiscrete(feature) ? 4 : 8));
    this.trialColumn = offsets.push(reserve(8)) - 1;
    const latentOffsets = features.map((_, id) => (needsLatents(id) ? reserve(8) : undefined));
    const start = heap.allocate(bytes);
    this.addresses = offsets.map((offset) => start + offset);
    this.stateAddresses = [...this.addresses];
    this.latentAddresses = latentOffsets.map((offset) =>
      offset === undefined ? 0 : start + offset,
    );
    this.tallier = new Tallier(heap, rowCount);
    heap.onGrowth = () => this.makeViews();
    this.makeViews();
    for (const latents of this.latents) latents?.fill(NaN);
  }

  /** The addresses of each real's values and latent values, in turn. */
  memberAddresses(featureIds: number[]): number[] {
    const addresses: number[] = [];
    for (const id of featureIds) addresses.push(this.addresses[id], this.latentAddresses[id] ?? 0);
    return addresses;
  }

  countLevels(featureId: number, levelCount: number, grouping: Grouping): Uint32Array {
    return this.tallier.countLevels(this.addresses[featureId], levelCount, grouping);
  }

  statesOf(featureId: number): Int32Array {
    return new Int32Array(this.heap.i32.buffer, this.stateAddresses[featureId], this.rowCount);
  }

  countPairs(
    featureId: number,
    span: number,
    parent: Variable | undefined,
    grouping: Grouping,
  ): Uint32Array {
    const { stateAddresses } = this;
    const given = parent && {
      codes: stateAddresses[parent.featureId],
      levelCount: parent.shares.length,
    };
    return this.tallier.countLevels(stateAddresses[featureId], span, grouping, given);
  }

  sumMoments(featureIds: number[], grouping: Grouping): Moments {
    return this.tallier.sumMoments(this.memberAddresses(featureIds), grouping);
  }

  private makeViews(): void {
    const { buffer } = this.heap.i32;
    this.values[this.trialColumn] = new Float64Array(
      buffer,
      this.addresses[this.trialColumn],
      this.rowCount,
    );
    this.features.forEach((feature, id) => {
      if (isDiscrete(feature))
        this.codes[id] = new Int32Array(buffer, this.addresses[id], this.rowCount);
      else this.values[id] = new Float64Array(buffer, this.addresses[id], this.rowCount);
      const latents = this.latentAddresses[id];
      this.latents[id] = latents ? new Float64Array(buffer, latents, this.rowCount) : undefined;
    });
  }
}
