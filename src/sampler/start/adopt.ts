import { modelOf } from "../../model/features/registry.js";
import type { TreeComponent, TreeNode } from "../../model/features/tree/component.js";
import { isTree, withNewLevels } from "../../model/features/tree/membership.js";
import { type AssignedSample, type Component, featureIdsOf, renamed } from "../../model/sample.js";
import type { WarpShape } from "../../model/warp.js";
import { workOf } from "../annealing.js";
import {
  firstPrior,
  firstTrees,
  makePlain,
  plainUnitsOf,
  surveyFeatures,
  typicalProcess,
} from "../first-priors.js";
import { gibbsColumns, unitsOf } from "../moves/columns-gibbs.js";
import { moveComponentPriors } from "../moves/hyperparameters.js";
import { gibbsRows } from "../moves/rows-gibbs.js";
import type { Plan } from "../plan.js";
import type { RealProfile } from "../search/warps/profile.js";
import type { ChainState, LiveKind } from "../state.js";
import { TUNING } from "../tuning.js";
import { firstVariables, reopenLinks } from "./first-trees.js";
import { firstWarps } from "./first-warps.js";
import { outdatedMembers, outdatedWarps } from "./outdated.js";

/** The same warp, on a support that an edit may have changed. */
function onSupport(shape: WarpShape, { support, unit }: RealProfile): WarpShape {
  const bounded = Number.isFinite(support.low) || Number.isFinite(support.high);
  return { ...shape, ...support, edge: shape.edge || (bounded ? (1e-6 * unit) / shape.unit : 0) };
}

function adoptTree(
  state: ChainState,
  tree: TreeComponent,
  profile: (id: number) => RealProfile,
): Component {
  const nodes = tree.nodes.map((node): TreeNode => {
    state.setStates(node);
    const { bins } = node;
    if (bins?.base.model !== "nich" || !bins.base.warp) return node;
    const warp = onSupport(bins.base.warp, profile(node.featureId));
    return { ...node, bins: { ...bins, base: { ...bins.base, warp } } };
  });
  return { ...tree, nodes };
}

function adoptComponent(
  state: ChainState,
  component: Component,
  profiles: Map<number, RealProfile>,
): Component {
  const profile = (id: number): RealProfile => profiles.get(id) as RealProfile;
  if (isTree(component)) return adoptTree(state, withNewLevels(component, state.features), profile);
  const { warps } = state;
  const live = warps.takeIn(component, (id) => plainUnitsOf(profile(id)));
  const ids = featureIdsOf(live);
  for (const id of ids.filter((each) => warps.shapes[each])) {
    state.setWarp(
      id,
      warps.plain.has(id) ? warps.shapes[id] : onSupport(warps.shapes[id], profile(id)),
    );
  }
  return modelOf(live).withLevels?.(live, state.features) ?? live;
}

/**
 * Features that the sample lacks start in its largest kind, and move with their priors until they
 * settle. Those that have left a tree start in their `homes` and stay, since their links are there.
 */
function placeNewFeatures(
  state: ChainState,
  featureIds: number[],
  homes: Map<number, LiveKind>,
): void {
  if (state.kinds.length === 0) {
    state.kinds.push(state.newKind(typicalProcess(state.groupPriors)));
    state.kinds[0].groupIds.fill(0);
    state.retally(state.kinds[0]);
  }
  const largest = state.kinds.reduce((a, b) => (b.components.length > a.components.length ? b : a));
  const trees = firstTrees(state);
  const others = featureIds.filter((id) => !trees.some((tree) => tree.featureIds.includes(id)));
  const priors = [...trees, ...others.map((id) => firstPrior(state, id))];
  for (const prior of priors) {
    const kind = homes.get(featureIdsOf(prior)[0]) ?? largest;
    kind.components.push(state.tallyIn(state.groupingOf(kind), prior));
  }
  const added = new Set(featureIds);
  const isNew = (component: Component): boolean => added.has(featureIdsOf(component)[0]);
  const isHomeless = (component: Component): boolean =>
    isNew(component) && !homes.has(featureIdsOf(component)[0]);
  for (let round = 0; round < TUNING.start.settlingRounds; round++) {
    gibbsColumns(state, unitsOf(state, isHomeless));
    for (const kind of state.kinds) moveComponentPriors(state, kind, isNew);
    for (const kind of state.kinds)
      if (kind.components.every(isNew)) gibbsRows(state, kind, state.rows);
  }
}

/**
 * Puts a sample's priors and groups into a fresh state, and tallies its statistics from the cells.
 * Rows whose group is −1 are placed by Gibbs, and so are features that are in no kind.
 *
 * Given a plan, outdated features start afresh too. The warps and blocks of the reals among them
 * are then learned again, and so are the links of all trees.
 */
export function adoptSample(
  state: ChainState,
  { sample, assignments }: AssignedSample,
  plan?: Plan,
): void {
  const { entries, counted } = state.observations;
  const profiles = surveyFeatures(state);
  const learnsTrees = plan && !plan.independent && !plan.focus;
  const outdated = new Set([
    ...(plan ? [...(plan.refit ?? []), ...outdatedWarps(sample, profiles)] : []),
    ...(learnsTrees ? outdatedMembers(sample, state.features, state.observations) : []),
  ]);
  const homes = new Map<number, LiveKind>();
  const keptId = (id: number): number | undefined => (outdated.has(id) ? undefined : id);
  state.topology = sample.topology;
  state.kinds = sample.kinds.flatMap(({ clustering, components }, index) => {
    const kept = components.flatMap((component) =>
      featureIdsOf(component).some((id) => outdated.has(id))
        ? (renamed(component, keptId) ?? [])
        : component,
    );
    const leavers = components
      .filter(isTree)
      .flatMap(featureIdsOf)
      .filter((id) => outdated.has(id));
    if (kept.length + leavers.length === 0) return [];
    const kind = {
      ...state.newKind(
        clustering,
        kept.map((component) => adoptComponent(state, component, profiles)),
      ),
      groupIds: entries.map((entry) => assignments.groupIds[index][entry]),
    };
    for (const id of leavers) homes.set(id, kind);
    return kind;
  });
  for (const [id, byEntry] of assignments.latents) {
    if (outdated.has(id)) continue;
    state.cells.latents[id]?.set(Float64Array.from(entries, (entry) => byEntry[entry]));
  }
  const placed = new Set(state.kinds.flatMap(({ components }) => components.flatMap(featureIdsOf)));
  const newFeatures = [...state.features.keys()].filter((id) => !placed.has(id));
  for (const id of newFeatures) {
    const profile = profiles.get(id);
    if (profile && !outdated.has(id)) makePlain(state, id, profile);
  }
  const reals = new Map([...profiles].filter(([id]) => outdated.has(id)));
  if (plan && reals.size > 0)
    firstWarps(state, reals, plan.independent ?? false, workOf(plan.budget));

  if (plan && !plan.independent) firstVariables(state, newFeatures);

  const everyRow = state.window(0, counted);
  for (const kind of state.kinds) {
    const waiting = everyRow.filter((row) => kind.groupIds[row] < 0);
    state.rows = everyRow.filter((row) => kind.groupIds[row] >= 0);
    state.retally(kind);
    const gapped = kind.components.filter((component) => state.hasGaps(component));
    for (const block of gapped) state.completeLatents(kind, block);
    if (gapped.length > 0) state.retally(kind);
    state.rows = everyRow;
    if (waiting.length > 0) gibbsRows(state, kind, waiting);
  }
  state.rows = everyRow;
  if (newFeatures.length > 0) placeNewFeatures(state, newFeatures, homes);
  if (learnsTrees && outdated.size > 0) reopenLinks(state);
}
