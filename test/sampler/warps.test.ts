import fc from "fast-check";
import { expect, it } from "vitest";
import type { Feature } from "../../src/model/feature.js";
import { Random } from "../../src/model/random.js";
import { unwarp, warp, warpSlope } from "../../src/model/warp.js";
import {
  logarithmicAsinh,
  mostGaussianAsinh,
  proposeAsinh,
  asinhWarp,
} from "../../src/sampler/search/warps/asinh.js";
import { profileOf } from "../../src/sampler/search/warps/profile.js";

function skewed(bounds: Partial<Feature>, random: Random) {
  const values = Float64Array.from({ length: 200 }, () => 100 * random.beta(0.8, 9));
  return { values, profile: profileOf({ name: "x", model: "nich", ...bounds }, values) };
}

it("every warp that can be proposed rises, inverts, and has the slope that it reports", () => {
  const bounds = fc.constantFrom({}, { lower: 0 }, { upper: 100 }, { lower: 0, upper: 100 });
  const property = fc.property(fc.nat(), bounds, (seed, support) => {
    const random = new Random(seed);
    const { values, profile } = skewed(support, random);
    let bend = mostGaussianAsinh(profile);
    for (let step = 0; step < 4; step++) bend = proposeAsinh(profile, bend, random);
    const shape = asinhWarp(profile, bend);
    for (const x of [...values.subarray(0, 20), 1e-3, 99.9]) {
      const h = 1e-6 * Math.min(x, 100 - x);
      expect(unwarp(shape, warp(shape, x)) / x).toBeCloseTo(1, 6);
      expect((warp(shape, x + h) - warp(shape, x - h)) / (2 * h) / warpSlope(shape, x)).toBeCloseTo(
        1,
        2,
      );
    }
    expect(unwarp(shape, -1e6)).toBeGreaterThanOrEqual(profile.support.low);
    expect(unwarp(shape, 1e6)).toBeLessThanOrEqual(profile.support.high);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it("the log warp is the logarithm across the data", () => {
  const { values, profile } = skewed({ lower: 0 }, new Random(2));
  const shape = asinhWarp(profile, logarithmicAsinh(profile));
  for (const x of values)
    expect((x * warpSlope(shape, x)) / (5 * warpSlope(shape, 5))).toBeCloseTo(1, 1);
});

it("no first warp gives the least value a spike of its own", () => {
  const values = Float64Array.from(
    { length: 30 },
    (_, rank) => -3 + (rank / 10) ** 1.5 + rank / 20,
  );
  const profile = profileOf({ name: "x", model: "nich" }, values);
  for (const bend of [logarithmicAsinh(profile), mostGaussianAsinh(profile)]) {
    const shape = asinhWarp(profile, bend);
    expect(warpSlope(shape, values[0]) / warpSlope(shape, values[3])).toBeLessThan(12);
  }
});
