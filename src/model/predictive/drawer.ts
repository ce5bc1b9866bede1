import { UNSEEN_LEVEL, type Feature, levelCountOf } from "../feature.js";
import type { Branch } from "./branch.js";
import { indexAt, runningTotalsOf } from "./laws/numerics.js";
import type { GroupDrawer, TableDrawer } from "./models/predictive.js";
import type { KindPart } from "./sample-predictive.js";
import type { Drawer } from "./types.js";

function lawDrawer(
  branch: Branch,
  kind: number,
  component: number,
  featureIds: number[],
): TableDrawer {
  const byGroup = new Array<GroupDrawer | undefined>(branch.sample.kind(kind).groupCount);
  return (random, row, group) =>
    (byGroup[group] ??= branch.law(kind, component, group).drawer(featureIds))(random, row);
}

/** Chooses a group, and draws each component from it. */
function kindDrawer(
  branch: Branch,
  { kind, components }: KindPart,
  wanted: Set<number>,
): GroupDrawer {
  const { groups, weights } = branch.posterior(kind);
  const totals = runningTotalsOf(weights);
  const { source } = branch.sample.kind(kind);
  const drawers = components.map((component): TableDrawer => {
    const featureIds = source.featureIds[component].filter((id) => wanted.has(id));
    return branch.tableDrawer(kind, component) ?? lawDrawer(branch, kind, component, featureIds);
  });
  return (random, row) => {
    const group = groups[indexAt(totals, random.uniform())];
    for (let i = 0; i < drawers.length; i++) drawers[i](random, row, group);
  };
}

function branchDrawers(
  features: readonly Feature[],
  branch: Branch,
  featureIds: readonly number[],
): GroupDrawer[] {
  const { values } = branch.known;
  const open = new Set(featureIds.filter((id) => Number.isNaN(values[id])));
  const drawers = branch.sample.partsOf([...open]).map((part) => kindDrawer(branch, part, open));
  for (const id of featureIds) {
    if (open.has(id)) continue;
    const isUnseen = features[id].model === "dpd" && values[id] === levelCountOf(features[id]);
    drawers.push((_, row) => (row[id] = isUnseen ? UNSEEN_LEVEL : values[id]));
  }
  return drawers;
}

/** Each draw chooses its own sample, so any prefix of a run of draws is unbiased. */
export function drawerOf(
  features: readonly Feature[],
  branches: readonly Branch[],
  weights: ArrayLike<number>,
  featureIds: readonly number[],
): Drawer {
  const totals = runningTotalsOf(weights);
  const drawers = new Array<GroupDrawer[] | undefined>(branches.length);
  return (random, row) => {
    const chosen = indexAt(totals, random.uniform());
    for (const draw of (drawers[chosen] ??= branchDrawers(features, branches[chosen], featureIds)))
      draw(random, row);
    return row;
  };
}
