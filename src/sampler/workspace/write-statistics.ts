import { LAYOUT } from "../../kernels/sampler.js";
import { blockPosterior } from "../../model/features/block/posterior.js";
import { commonestLevel, totalAlphaOf } from "../../model/features/discrete/statistics.js";
import { posteriorMean, posteriorScale } from "../../model/features/real/model.js";
import { invertFactored, logDeterminant } from "../../model/matrix.js";
import { float64s } from "../../model/pool.js";
import type {
  BlockComponent,
  Component,
  CountComponent,
  DiscreteComponent,
  RealComponent,
} from "../../model/sample.js";
import { type Place, writeGaussian } from "./layout.js";

const LEAST_ALPHA = 1e-30;
/** Other cells then cost two lanes each, so a tare pays only where it is commoner than this. */
const TARE_SHARE = 0.6;

function writeDiscrete(component: DiscreteComponent, place: Place, groupCount: number): void {
  const { alphas, counts } = component;
  const { i32, f32 } = place.heap;
  const { capacity } = place;
  const totals = place.narrow + capacity;
  const stored = alphas.length > 0 ? counts.length / alphas.length : 0;
  f32[place.prior / 4] = Math.max(totalAlphaOf(component), LEAST_ALPHA);
  for (let code = 0; code < alphas.length; code++) {
    f32[place.prior / 4 + 1 + code] = Math.max(alphas[code], LEAST_ALPHA);
    const lane = totals + 2 * (code + 1) * capacity;
    for (let group = 0; group < groupCount; group++) {
      i32[totals + group] += i32[lane + group] = counts[code * stored + group];
    }
  }
  const { code, share } = commonestLevel(component);
  if (share > TARE_SHARE) i32[place.tare] = code;
}

function writeReal(component: RealComponent, place: Place, groupCount: number): void {
  const { mu, kappa, nu, sigmasq } = component;
  const { f64 } = place.heap;
  const { wide, capacity } = place;
  f64.set([mu, kappa, nu * sigmasq, nu], place.prior / 8);
  for (let group = 0; group < groupCount; group++) {
    f64[wide + group] = component.counts[group];
    f64[wide + capacity + group] = posteriorMean(component, component, group);
    f64[wide + 2 * capacity + group] = posteriorScale(component, component, group);
  }
}

function writeCount(component: CountComponent, place: Place, groupCount: number): void {
  const { f64 } = place.heap;
  f64.set([component.alpha, component.invBeta], place.prior / 8);
  for (let group = 0; group < groupCount; group++) {
    f64[place.wide + group] = component.counts[group];
    f64[place.wide + place.capacity + group] = component.sums[group];
  }
}

function writeBlock(block: BlockComponent, place: Place, groupCount: number): void {
  const { f64 } = place.heap;
  const { wide, capacity } = place;
  const size = block.featureIds.length;
  const precision = float64s(size * size);
  f64.set([block.kappa, block.nu], place.prior / 8);
  for (let slot = 0; slot <= groupCount; slot++) {
    const { count, mean, factor } = blockPosterior(block, slot < groupCount ? slot : Infinity);
    const posterior = {
      mean,
      logDeterminant: logDeterminant(factor, size),
      precision: invertFactored(factor, size, precision),
    };
    f64[wide + LAYOUT.block.count * capacity + slot] = count;
    writeGaussian(f64, wide + LAYOUT.block.logDeterminant * capacity + slot, capacity, posterior);
    if (slot === groupCount) writeGaussian(f64, place.prior / 8 + 2, 1, posterior);
  }
}

/** Writes a component's prior, and the statistics of its first `groupCount` groups. */
export function writeStatistics(component: Component, place: Place, groupCount: number): void {
  if (component.model === "nich") writeReal(component, place, groupCount);
  else if (component.model === "gp") writeCount(component, place, groupCount);
  else if (component.model === "niw") writeBlock(component, place, groupCount);
  else writeDiscrete(component, place, groupCount);
}
