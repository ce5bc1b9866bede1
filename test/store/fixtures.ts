import type { Feature } from "../../src/model/feature.js";
import type { Random } from "../../src/model/random.js";
import type { Component, Sample } from "../../src/model/sample.js";
import { straightWarp } from "../../src/model/warp.js";

export const FEATURES: Feature[] = [
  { name: "flag", model: "bb" },
  { name: "colour", model: "dd", levelCount: 3 },
  { name: "town", model: "dpd", levelCount: 4 },
  { name: "visits", model: "gp" },
  { name: "height", model: "nich" },
  { name: "mass", model: "nich" },
  { name: "width", model: "nich" },
];

/** Arbitrary numbers in the shape of a sample, with two kinds of three groups and two. */
export function arbitrarySample(random: Random, extra?: "warp" | "block"): Sample {
  const number = () => 1e9 * random.uniform();
  const reals = (length: number) => Float64Array.from({ length }, number);
  const wholes = (length: number) => Float64Array.from({ length }, () => random.below(3));
  const prior = () => ({ alpha: number(), discount: random.uniform() });
  const warp = () => straightWarp(number(), number(), { low: 0, high: Infinity }, 0.1);
  const discrete = (model: "bb" | "dd" | "dpd", featureId: number, groups: number): Component => ({
    model,
    featureId,
    alphas: reals(featureId + 2),
    unseenAlpha: model === "dpd" ? 1e-40 : 0,
    gamma: model === "dpd" ? number() : 0,
    counts: Uint32Array.from(wholes((featureId + 2) * groups)),
  });
  const real = (featureId: number, groups: number): Component => ({
    model: "nich",
    featureId,
    ...(extra === "warp" && { warp: warp() }),
    ...{ mu: -number(), kappa: number(), sigmasq: 1e300, nu: number() },
    ...{ counts: wholes(groups), means: reals(groups), scatters: reals(groups) },
  });
  const count: Component = {
    ...{ model: "gp", featureId: 3, alpha: number(), invBeta: number() },
    ...{ counts: wholes(2), sums: Float64Array.of(2 ** 32 + 1, 1e25), logProducts: reals(2) },
  };
  const block: Component = {
    ...{ model: "niw", featureIds: [4, 6], warps: [warp(), warp()] },
    ...{ mu: reals(2), kappa: number(), sigma: reals(4), nu: number() },
    ...{ counts: wholes(3), means: reals(6), scatters: reals(12) },
  };
  const first = extra === "block" ? [block, real(5, 3)] : [4, 5, 6].map((id) => real(id, 3));
  return {
    topology: prior(),
    kinds: [
      {
        clustering: prior(),
        groupSizes: Float64Array.of(3, 2, 1),
        components: [discrete("bb", 0, 3), discrete("dpd", 2, 3), ...first],
      },
      {
        clustering: prior(),
        groupSizes: Float64Array.of(4, 2),
        components: [discrete("dd", 1, 2), count],
      },
    ],
  };
}
