import type { FeatureTable } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import { Random } from "../model/random.js";
import type { Assignments, Sample } from "../model/sample.js";
import { KindAbsorber } from "./kind-absorber.js";
import { drawCopies, Observations } from "./observations.js";
import { sortGroups } from "./result.js";

/**
 * Single-pass learning on top of a sample: each row is placed once, by Gibbs, and is then
 * forgotten but for its share in the statistics. Kinds, priors, blocks, warps and trees stay as they are,
 * except that a feature may gain levels between calls, and its prior then follows its statistics.
 */
export class Absorber {
  private readonly kinds: KindAbsorber[];

  constructor(
    features: Feature[],
    private readonly sample: Sample,
    private readonly random: Random,
  ) {
    this.kinds = sample.kinds.map(
      (kind) => new KindAbsorber(features, kind, new Random(random.uint32(), random.uint32())),
    );
  }

  /**
   * The ids in the result stay the same for as long as this object lives. Without weights, they do
   * not depend on how the rows are cut into tables.
   */
  absorb(table: FeatureTable): Assignments {
    const copies = drawCopies(table, this.random);
    const observations = new Observations(table, copies);
    const latents = new Map<number, Float64Array>();
    const groupIds = this.kinds.map((kind) => kind.absorb(table, observations, latents));
    return { groupIds, latents, ...(copies && { copies }) };
  }

  /** `groupOrder[kind][id]` is the position, in the sample, of the group that `absorb` called `id`. */
  result(): { sample: Sample; groupOrder: Int32Array[] } {
    const sorted = this.kinds.map((kind) => sortGroups(kind.result()));
    return {
      sample: { ...this.sample, kinds: sorted.map(({ kind }) => kind) },
      groupOrder: sorted.map(({ positions }) => positions),
    };
  }
}
