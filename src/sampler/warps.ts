import type { Units } from "../model/features/feature-model.js";
import { modelOf } from "../model/features/registry.js";
import { type Component, featureIdsOf } from "../model/sample.js";
import { straightWarp, warp, type WarpShape } from "../model/warp.js";

/**
 * The one record of the reals' warps while a sample is being worked on. Components come in through
 * `takeIn`, which leaves them without warps, and go out through `publish`.
 */
export class Warps {
  /** By feature id. */
  readonly shapes: WarpShape[] = [];
  /** Reals that a sample holds in their own units. Their warp only standardises them for the kernels. */
  readonly plain = new Set<number>();

  /** `unitsOf` says how to standardise a plain real; by default its own prior does. */
  takeIn(component: Component, unitsOf?: (featureId: number) => Units): Component {
    const { warping, ownUnits } = modelOf(component);
    if (!warping) return component;
    const ids = featureIdsOf(component);
    const shapes = warping.warpsOf(component);
    shapes.forEach((shape, member) => (this.shapes[ids[member]] = shape));
    if (shapes.length > 0 || !ownUnits) return warping.withWarps(component, []);
    const units = unitsOf?.(ids[0]) ?? ownUnits.unitsOf(component);
    this.plain.add(ids[0]);
    this.shapes[ids[0]] = straightWarp(units.origin, units.unit);
    return ownUnits.standardize(component, units);
  }

  /** As a sample holds it: with its warps, or in its own units. */
  publish(component: Component): Component {
    const { warping, ownUnits } = modelOf(component);
    const ids = featureIdsOf(component);
    if (ownUnits && this.plain.has(ids[0]))
      return ownUnits.unstandardize(component, this.shapes[ids[0]]);
    return (
      warping?.withWarps(
        component,
        ids.map((id) => this.shapes[id]),
      ) ?? component
    );
  }

  /** A cell as the statistics hold it. One beyond the support, which came after the warp, teaches nothing. */
  apply(featureId: number, x: number): number {
    const shape = this.shapes[featureId];
    const z = shape && !Number.isNaN(x) ? warp(shape, x) : x;
    return Number.isFinite(z) ? z : NaN;
  }
}
