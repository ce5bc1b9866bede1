import type { SamplerHeap } from "../../../kernels/sampler.js";
import type { Cells } from "../../../model/components/component-model.js";
import { type Feature, isDiscrete } from "../../../model/feature.js";

/**
 * Columns of cells in the kernels' memory. That memory can grow whenever a kind is loaded or
 * moved, so take a column from here anew after either.
 */
export class CellStore implements Cells {
  readonly codes: Int32Array[] = [];
  readonly values: Float64Array[] = [];
  readonly latents: (Float64Array | undefined)[] = [];
  /** By feature id. A feature without latent values has 0 for their address. */
  readonly addresses: number[];
  readonly latentAddresses: number[];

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
    const latentOffsets = features.map((_, id) => (needsLatents(id) ? reserve(8) : undefined));
    const start = heap.allocate(bytes);
    this.addresses = offsets.map((offset) => start + offset);
    this.latentAddresses = latentOffsets.map((offset) =>
      offset === undefined ? 0 : start + offset,
    );
    heap.onGrowth = () => this.makeViews();
    this.makeViews();
    for (const latents of this.latents) latents?.fill(NaN);
  }

  private makeViews(): void {
    const { buffer } = this.heap.i32;
    this.features.forEach((feature, id) => {
      if (isDiscrete(feature))
        this.codes[id] = new Int32Array(buffer, this.addresses[id], this.rowCount);
      else this.values[id] = new Float64Array(buffer, this.addresses[id], this.rowCount);
      const latents = this.latentAddresses[id];
      this.latents[id] = latents ? new Float64Array(buffer, latents, this.rowCount) : undefined;
    });
  }
}
