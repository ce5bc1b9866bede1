import {
  BLOCK_MEMO_LENGTH,
  BlockPriorField,
  BlockWide,
  Kernel,
} from "../../../kernels/assembly/sampler/layout.js";
import { invertFactored, logDeterminant } from "../../matrix.js";
import { float64s } from "../../pool.js";
import { Random } from "../../random.js";
import type { KernelForm, KernelPlace } from "../feature-model.js";
import type { BlockComponent } from "./component.js";
import { blockPosterior, drawGaussian } from "./posterior.js";
/** Writes one slot of a block: its log determinant, mean, and the precision's lower triangle. */
function writeGaussian(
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

function writeStatistics(block: BlockComponent, place: KernelPlace, groupCount: number): void {
  const { f64 } = place.heap;
  const { wide, capacity } = place;
  const size = block.featureIds.length;
  const precision = float64s(size * size);
  f64[place.prior / 8 + BlockPriorField.Kappa] = block.kappa;
  f64[place.prior / 8 + BlockPriorField.Nu] = block.nu;
  for (let slot = 0; slot <= groupCount; slot++) {
    const { count, mean, factor } = blockPosterior(block, slot < groupCount ? slot : Infinity);
    const posterior = {
      mean,
      logDeterminant: logDeterminant(factor, size),
      precision: invertFactored(factor, size, precision),
    };
    f64[wide + BlockWide.Count * capacity + slot] = count;
    writeGaussian(f64, wide + BlockWide.LogDeterminant * capacity + slot, capacity, posterior);
    if (slot === groupCount)
      writeGaussian(f64, place.prior / 8 + BlockPriorField.LogDeterminant, 1, posterior);
  }
}

function writeDrawn(
  block: BlockComponent,
  { heap, wide, capacity }: KernelPlace,
  random: Random,
): void {
  for (let group = 0; group < block.counts.length; group++) {
    const start = wide + BlockWide.LogDeterminant * capacity + group;
    writeGaussian(heap.f64, start, capacity, drawGaussian(block, group, random));
  }
}

export const blockKernel: KernelForm<BlockComponent> = {
  kernel: Kernel.Block,
  needs({ featureIds: { length: size } }) {
    const gaussian = size + (size * (size + 1)) / 2;
    const priorBytes = 8 * (BlockPriorField.Means + gaussian + BLOCK_MEMO_LENGTH);
    return { size, narrowLanes: 0, wideLanes: BlockWide.Means + gaussian, priorBytes };
  },
  writeStatistics,
  writeDrawn,
};
