import { modelOf, tally } from "../../model/components/index.js";
import type { FeatureTable } from "../../model/feature-table.js";
import { type Feature, levelCountOf } from "../../model/feature.js";
import type { Random } from "../../model/random.js";
import type { Assignments, Component, Kind, Sample } from "../../model/sample.js";
import { straightWarp, type WarpShape } from "../../model/warp.js";
import { withLevels } from "./adopt.js";
import { drawCopies, Observations } from "./observations.js";
import { assignmentsOf, placeUncounted, sortGroups } from "./result.js";
import { ChainState, type LiveKind } from "./state.js";
import { standardize, unstandardize } from "./units.js";

/**
 * Single-pass learning on top of a sample: each row is placed once, by Gibbs, and is then
 * forgotten but for its share in the statistics. Kinds, priors, blocks and warps stay as they are.
 */
export class Absorber {
  private readonly warps: WarpShape[] = [];
  private readonly kinds: Kind[];
  private state?: ChainState;

  constructor(
    private readonly features: Feature[],
    private readonly sample: Sample,
    private readonly random: Random,
  ) {
    this.kinds = sample.kinds.map((kind) => ({
      ...kind,
      components: kind.components.map((component) => this.takeIn(component)),
    }));
  }

  /** The ids in the result stay the same for as long as this object lives. */
  absorb(table: FeatureTable): Assignments {
    const observations = new Observations(table, drawCopies(table, this.random));
    const state = (this.state = new ChainState(
      { features: this.features },
      observations,
      this.random,
      this.state?.workspace,
    ));
    this.warps.forEach((shape, id) => state.setWarp(id, shape));
    const rows = state.window(0, observations.counted);
    const placed = this.kinds.map((kind): LiveKind => {
      const groupIds = new Int32Array(observations.length).fill(-1);
      state.workspace.load(kind);
      state.workspace.gibbs(rows, groupIds);
      const groupCount = groupIds.reduce(
        (count, group) => Math.max(count, group + 1),
        kind.groupSizes.length,
      );
      const groupSizes = new Float64Array(groupCount);
      groupSizes.set(kind.groupSizes);
      for (const row of rows) groupSizes[groupIds[row]]++;
      const grouping = { rows, groupIds, groupCount };
      kind.groupSizes = groupSizes;
      kind.components = kind.components.map((component) =>
        modelOf(component).combine(component, tally(component, state.cells, grouping)),
      );
      const live = { ...kind, groupIds };
      placeUncounted(state, live);
      return live;
    });
    return assignmentsOf(state, placed);
  }

  /** `groupOrder[kind][id]` is the position, in the sample, of the group that `absorb` called `id`. */
  result(): { sample: Sample; groupOrder: Int32Array[] } {
    const sorted = this.kinds.map((kind) =>
      sortGroups({
        ...kind,
        components: kind.components.map((component) => this.giveBack(component)),
      }),
    );
    return {
      sample: { ...this.sample, kinds: sorted.map(({ kind }) => kind) },
      groupOrder: sorted.map(({ positions }) => positions),
    };
  }

  private takeIn(component: Component): Component {
    if (component.model === "niw") {
      component.featureIds.forEach((id, member) => (this.warps[id] = component.warps[member]));
      return component;
    }
    const { featureId } = component;
    if (component.model === "gp") return component;
    if (component.model !== "nich")
      return withLevels(component, levelCountOf(this.features[featureId]));
    this.warps[featureId] =
      component.warp ?? straightWarp(component.mu, Math.sqrt(component.sigmasq));
    return component.warp ? component : standardize(component, this.warps[featureId]);
  }

  private giveBack(component: Component): Component {
    return component.model === "nich" && !component.warp
      ? unstandardize(component, this.warps[component.featureId])
      : component;
  }
}
