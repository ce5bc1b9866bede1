import { Kernel, LevelLane } from "../../../kernels/assembly/sampler/layout.js";
import { float64s } from "../../pool.js";
import { Random } from "../../random.js";
import type { KernelForm, KernelPlace } from "../feature-model.js";
import type { DiscreteComponent } from "./component.js";
import { commonestLevel, totalAlphaOf } from "./statistics.js";

export const LEAST_ALPHA = 1e-30;
/** Other cells then cost two lanes each, so a tare pays only where it is commoner than this. */
const TARE_SHARE = 0.6;

function writeStatistics(
  component: DiscreteComponent,
  place: KernelPlace,
  groupCount: number,
): void {
  const { alphas, counts } = component;
  const { i32, f32 } = place.heap;
  const { capacity } = place;
  const totals = place.narrow + LevelLane.Count * capacity;
  const stored = alphas.length > 0 ? counts.length / alphas.length : 0;
  f32[place.prior / 4] = Math.max(totalAlphaOf(component), LEAST_ALPHA);
  for (let code = 0; code < alphas.length; code++) {
    f32[place.prior / 4 + 1 + code] = Math.max(alphas[code], LEAST_ALPHA);
    const lane = totals + LevelLane.Lanes * (code + 1) * capacity;
    for (let group = 0; group < groupCount; group++) {
      i32[totals + group] += i32[lane + group] = counts[code * stored + group];
    }
  }
  const { code, share } = commonestLevel(component);
  if (share > TARE_SHARE) place.heap.kernels.setTare(place.term, code);
}

/** The likeliest level goes into the base lane as a tare, and cells that have it then cost nothing. */
function writeDrawn(component: DiscreteComponent, place: KernelPlace, random: Random): void {
  const { alphas, unseenAlpha, counts } = component;
  if (alphas.length === 0) return;
  const { f32 } = place.heap;
  const groupCount = counts.length / alphas.length;
  const tare = commonestLevel(component).code;
  place.heap.kernels.setTare(place.term, tare);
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
    f32[place.base + group] += tareScore;
    f32[place.narrow + group] = -tareScore;
    for (let code = 0; code < alphas.length; code++) {
      if (code === tare) continue;
      f32[place.narrow + LevelLane.Lanes * (code + 1) * place.capacity + group] = Math.log(
        weights[code] / weights[tare],
      );
    }
  }
}

export const discreteKernel: KernelForm<DiscreteComponent> = {
  kernel: Kernel.Discrete,
  needs: ({ alphas: { length: size } }) => ({
    size,
    narrowLanes: LevelLane.Lanes * (size + 1),
    wideLanes: 0,
    priorBytes: 8 * Math.ceil((size + 1) / 2),
  }),
  writeStatistics,
  writeDrawn,
};
