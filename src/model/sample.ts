import type { BlockComponent } from "./features/block/component.js";
import { renameWarpedMembers } from "./features/block/membership.js";
import type { NewId } from "./features/feature-model.js";
import { type Component, modelOf } from "./features/registry.js";
import type { TreeComponent } from "./features/tree/component.js";
import { isTree, renameNodes } from "./features/tree/membership.js";
import type { WarpShape } from "./warp.js";

export interface PitmanYor {
  alpha: number;
  discount: number;
}

/**
 * One posterior draw, as plain data that can cross to a worker thread. Every array "by group"
 * covers the kind's non-empty groups, largest first.
 */
export interface Sample {
  /** The prior on the partition of features into kinds. */
  topology: PitmanYor;
  kinds: Kind[];
}

export interface Kind {
  /** The prior on the partition of rows into groups. */
  clustering: PitmanYor;
  /** By group. Counts rows with unobserved cells too. */
  groupSizes: Float64Array;
  /** Independent within a group. Ordered by their first feature. */
  components: Component[];
}

export type { Component };

/**
 * Where a sample put the table's rows. Arrays go by entry. Entry i is row i of the table; with
 * weights, each row's second and later copies follow the last row, in row order.
 */
export interface Assignments {
  /** By kind, then by entry. */
  groupIds: Int32Array[];
  /**
   * With weights: how many times this sample counts each row. A row counted 0 times still has its
   * entry, holding its most probable groups, but is in no statistic.
   */
  copies?: Int32Array;
  /**
   * By feature id, for block members with gaps: by entry, the warped value that stands in for an
   * unobserved cell in the statistics, and NaN elsewhere.
   */
  latents: Map<number, Float64Array>;
}

export interface AssignedSample {
  sample: Sample;
  assignments: Assignments;
}

/** Whether the component models several features jointly. */
export const isJoint = (component: Component): component is BlockComponent | TreeComponent =>
  "featureIds" in component;

export const isBlock = (component: Component): component is BlockComponent =>
  component.model === "niw";

export function featureIdsOf(component: Component): number[] {
  return isJoint(component) ? component.featureIds : [component.featureId];
}

/** The component, and the priors that give the shapes within its bins. */
function withBases(component: Component): Component[] {
  return isTree(component) ? component.nodes.flatMap(({ bins }) => bins?.base ?? []) : [component];
}

/** By feature id. A sample of classic CrossCat has none. */
export function warpsOf({ kinds }: Pick<Sample, "kinds">): Map<number, WarpShape> {
  return new Map(
    kinds.flatMap(({ components }) =>
      components.flatMap(withBases).flatMap((component) => {
        const warps = modelOf(component).warping?.warpsOf(component) ?? [];
        return warps.map((warp, member) => [featureIdsOf(component)[member], warp] as const);
      }),
    ),
  );
}

/** Whether it has no warp, block or tree, as the original program's samples have none. */
export function isClassic({ kinds }: Pick<Sample, "kinds">): boolean {
  return warpsOf({ kinds }).size === 0 && !kinds.some(({ components }) => components.some(isJoint));
}

/** The component under its features' new ids, without those that have none. */
export function renamed(component: Component, newId: NewId): Component | undefined {
  if (isBlock(component)) return renameWarpedMembers(component, newId);
  if (isTree(component)) return renameNodes(component, newId);
  const featureId = newId(component.featureId);
  return featureId === undefined ? undefined : { ...component, featureId };
}
