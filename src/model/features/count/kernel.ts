import { CountPriorField, CountWide, Kernel } from "../../../kernels/assembly/sampler/layout.js";
import type { KernelForm } from "../feature-model.js";
import type { CountComponent } from "./component.js";
export const countKernel: KernelForm<CountComponent> = {
  kernel: Kernel.Count,
  needs: () => ({
    size: 1,
    narrowLanes: 0,
    wideLanes: CountWide.Lanes,
    priorBytes: 8 * CountPriorField.Fields,
  }),

  writeStatistics(
    { alpha, invBeta, counts, sums },
    { heap: { f64 }, wide, capacity, prior },
    groupCount,
  ) {
    f64[prior / 8 + CountPriorField.Alpha] = alpha;
    f64[prior / 8 + CountPriorField.InvBeta] = invBeta;
    for (let group = 0; group < groupCount; group++) {
      f64[wide + CountWide.Count * capacity + group] = counts[group];
      f64[wide + CountWide.Sum * capacity + group] = sums[group];
    }
  },

  writeDrawn({ alpha, invBeta, counts, sums }, { heap: { f64 }, wide, capacity }, random) {
    counts.forEach((count, group) => {
      const rate = random.gamma(alpha + sums[group]) / (invBeta + count);
      f64[wide + CountWide.Slope * capacity + group] = Math.log(rate);
      f64[wide + CountWide.Constant * capacity + group] = -rate;
    });
  },
};
