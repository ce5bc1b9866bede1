import {
  Kernel,
  RealNarrow,
  RealPriorField,
  RealWide,
} from "../../../kernels/assembly/sampler/layout.js";
import type { KernelForm } from "../feature-model.js";
import type { RealComponent } from "./component.js";
import { posteriorMean, posteriorScale } from "./posterior.js";
export const realKernel: KernelForm<RealComponent> = {
  kernel: Kernel.Real,
  needs: () => ({
    size: 1,
    narrowLanes: RealNarrow.Lanes,
    wideLanes: RealWide.Lanes,
    priorBytes: 8 * RealPriorField.Fields,
  }),

  writeStatistics(real, { heap: { f64 }, wide, capacity, prior }, groupCount) {
    f64[prior / 8 + RealPriorField.Mu] = real.mu;
    f64[prior / 8 + RealPriorField.Kappa] = real.kappa;
    f64[prior / 8 + RealPriorField.Scale] = real.nu * real.sigmasq;
    f64[prior / 8 + RealPriorField.Nu] = real.nu;
    for (let group = 0; group < groupCount; group++) {
      f64[wide + RealWide.Count * capacity + group] = real.counts[group];
      f64[wide + RealWide.Mean * capacity + group] = posteriorMean(real, real, group);
      f64[wide + RealWide.Scale * capacity + group] = posteriorScale(real, real, group);
    }
  },

  writeDrawn(real, { heap: { f32 }, narrow, capacity, base }, random) {
    real.counts.forEach((count, group) => {
      const drawn = posteriorScale(real, real, group) / (2 * random.gamma((real.nu + count) / 2));
      const variance = Math.min(drawn, 1e30);
      const noise = random.normal() * Math.sqrt(variance / (real.kappa + count));
      const constant = narrow + RealNarrow.Constant * capacity + group;
      f32[narrow + RealNarrow.Mean * capacity + group] = posteriorMean(real, real, group) + noise;
      f32[narrow + RealNarrow.Tightness * capacity + group] = Math.sqrt(0.5 / variance);
      f32[constant] = -0.5 * Math.log(2 * Math.PI * variance);
      f32[base + group] += f32[constant];
    });
  },
};
