import { LAYOUT } from "../../kernels/sampler.js";
import { drawGaussian } from "../../model/features/block/posterior.js";
import { commonestLevel } from "../../model/features/discrete/statistics.js";
import { posteriorMean, posteriorScale } from "../../model/features/real/model.js";
import { float64s } from "../../model/pool.js";
import type { Random } from "../../model/random.js";
import type {
  BlockComponent,
  Component,
  CountComponent,
  DiscreteComponent,
  RealComponent,
} from "../../model/sample.js";
import { type Place, writeGaussian } from "./layout.js";

/** The likeliest level goes into the base lane as a tare, and cells that have it then cost nothing. */
function writeDiscrete(
  component: DiscreteComponent,
  place: Place,
  base: number,
  random: Random,
): void {
  const { alphas, unseenAlpha, counts } = component;
  if (alphas.length === 0) return;
  const { i32, f32 } = place.heap;
  const groupCount = counts.length / alphas.length;
  const tare = commonestLevel(component).code;
  i32[place.tare] = tare;
  const weights = float64s(alphas.length);
  for (let group = 0; group < groupCount; group++) {
    let total = unseenAlpha > 0 ? random.gamma(unseenAlpha) : 0;
    for (let code = 0; code < alphas.length; code++) {
      total += weights[code] = Math.max(
        random.gamma(alphas[code] + counts[code * groupCount + group]),
        1e-40,
      );
    }
    const tareScore = Math.log(weights[tare] / total);
    f32[base + group] += tareScore;
    f32[place.narrow + group] = -tareScore;
    for (let code = 0; code < alphas.length; code++) {
      if (code === tare) continue;
      f32[place.narrow + 2 * (code + 1) * place.capacity + group] = Math.log(
        weights[code] / weights[tare],
      );
    }
  }
}

function writeReal(
  component: RealComponent,
  { heap, narrow, capacity }: Place,
  base: number,
  random: Random,
): void {
  component.counts.forEach((count, group) => {
    const drawn =
      posteriorScale(component, component, group) / (2 * random.gamma((component.nu + count) / 2));
    const variance = Math.min(drawn, 1e30);
    const noise = random.normal() * Math.sqrt(variance / (component.kappa + count));
    heap.f32[narrow + group] = posteriorMean(component, component, group) + noise;
    heap.f32[narrow + capacity + group] = Math.sqrt(0.5 / variance);
    heap.f32[narrow + 2 * capacity + group] = -0.5 * Math.log(2 * Math.PI * variance);
    heap.f32[base + group] += heap.f32[narrow + 2 * capacity + group];
  });
}

function writeCount(
  { alpha, invBeta, counts, sums }: CountComponent,
  { heap, wide, capacity }: Place,
  random: Random,
): void {
  counts.forEach((count, group) => {
    const rate = random.gamma(alpha + sums[group]) / (invBeta + count);
    heap.f64[wide + 2 * capacity + group] = Math.log(rate);
    heap.f64[wide + 3 * capacity + group] = -rate;
  });
}

function writeBlock(block: BlockComponent, { heap, wide, capacity }: Place, random: Random): void {
  for (let group = 0; group < block.counts.length; group++) {
    const start = wide + LAYOUT.block.logDeterminant * capacity + group;
    writeGaussian(heap.f64, start, capacity, drawGaussian(block, group, random));
  }
}

/** Writes each group's parameters, drawn from their posterior. `base` is the kind's base lane. */
export function writeDrawn(component: Component, place: Place, base: number, random: Random): void {
  if (component.model === "nich") writeReal(component, place, base, random);
  else if (component.model === "gp") writeCount(component, place, random);
  else if (component.model === "niw") writeBlock(component, place, random);
  else writeDiscrete(component, place, base, random);
}
