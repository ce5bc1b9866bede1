import { levelCountOf } from "../../model/feature.js";
import { initialDiscrete } from "../../model/features/discrete/prior.js";
import {
  type AssignedSample,
  type Component,
  type DiscreteComponent,
  featureIdsOf,
} from "../../model/sample.js";
import type { WarpShape } from "../../model/warp.js";
import { workOf } from "../annealing.js";
import { firstPrior, makePlain, surveyFeatures, typicalProcess } from "../first-priors.js";
import { gibbsColumns } from "../moves/columns-gibbs.js";
import { moveComponentPriors } from "../moves/hyperparameters.js";
import { gibbsRows } from "../moves/rows-gibbs.js";
import type { Plan } from "../plan.js";
import { renameMembers } from "../search/blocks/membership.js";
import type { RealProfile } from "../search/warps/profile.js";
import type { ChainState } from "../state.js";
import { standardize } from "../units.js";
import { firstWarps } from "./first-warps.js";
import { outdatedWarps } from "./outdated.js";

const SETTLING_ROUNDS = 12;

/** Levels that the sample has not met take half of the unseen mass, or else the least alpha there is. */
export function withLevels(component: DiscreteComponent, levelCount: number): DiscreteComponent {
  const { alphas, counts, model, featureId } = component;
  const added = levelCount - alphas.length;
  if (added <= 0) return component;
  if (alphas.length === 0)
    return initialDiscrete({ name: "", model, levelCount }, featureId, new Int32Array(levelCount));
  const unseenAlpha = component.unseenAlpha / 2;
  const extended = new Float64Array(levelCount).fill(
    unseenAlpha / added || alphas.reduce((a, b) => Math.min(a, b)),
  );
  const extendedCounts = new Uint32Array((counts.length / alphas.length) * levelCount);
  extended.set(alphas);
  extendedCounts.set(counts);
  return { ...component, alphas: extended, unseenAlpha, counts: extendedCounts };
}

/** The same warp, on a support that an edit may have changed. */
function onSupport(shape: WarpShape, { support, unit }: RealProfile): WarpShape {
  const bounded = Number.isFinite(support.low) || Number.isFinite(support.high);
  return { ...shape, ...support, edge: shape.edge || (bounded ? (1e-6 * unit) / shape.unit : 0) };
}

function adoptComponent(
  state: ChainState,
  component: Component,
  profiles: Map<number, RealProfile>,
): Component {
  const profile = (id: number): RealProfile => profiles.get(id) as RealProfile;
  if (component.model === "niw") {
    component.featureIds.forEach((id, member) =>
      state.setWarp(id, onSupport(component.warps[member], profile(id))),
    );
    return component;
  }
  const { featureId } = component;
  if (component.model === "gp") return component;
  if (component.model !== "nich")
    return withLevels(component, levelCountOf(state.features[featureId]));
  if (component.warp) {
    state.setWarp(featureId, onSupport(component.warp, profile(featureId)));
    return component;
  }
  makePlain(state, featureId, profile(featureId));
  return standardize(component, profile(featureId));
}

/** Features that the sample lacks start in its largest kind, and move with their priors until they settle. */
function placeNewFeatures(state: ChainState, featureIds: number[]): void {
  if (state.kinds.length === 0) {
    state.kinds.push(state.newKind(typicalProcess(state.groupPriors)));
    state.kinds[0].groupIds.fill(0);
    state.retally(state.kinds[0]);
  }
  const largest = state.kinds.reduce((a, b) => (b.components.length > a.components.length ? b : a));
  largest.components.push(
    ...featureIds.map((id) => state.tallyIn(state.groupingOf(largest), firstPrior(state, id))),
  );
  const added = new Set(featureIds);
  const isNew = (component: Component): boolean => added.has(featureIdsOf(component)[0]);
  for (let round = 0; round < SETTLING_ROUNDS; round++) {
    gibbsColumns(
      state,
      state.kinds.flatMap((kind) =>
        kind.components.filter(isNew).map((component) => ({ component, kind })),
      ),
    );
    for (const kind of state.kinds) moveComponentPriors(state, kind, isNew);
    for (const kind of state.kinds)
      if (kind.components.every(isNew)) gibbsRows(state, kind, state.rows);
  }
}

/** The component under its features' new ids, without those that have none. */
export function renamed(
  component: Component,
  newId: (id: number) => number | undefined,
): Component | undefined {
  if (component.model !== "niw") {
    const featureId = newId(component.featureId);
    return featureId === undefined ? undefined : { ...component, featureId };
  }
  const warpOf = (id: number): WarpShape =>
    component.warps[component.featureIds.findIndex((old) => newId(old) === id)];
  const kept = renameMembers(component, newId);
  if (!kept) return undefined;
  return kept.model === "nich"
    ? { ...kept, warp: warpOf(kept.featureId) }
    : { ...kept, warps: kept.featureIds.map(warpOf) };
}

/**
 * Puts a sample's priors and groups into a fresh state, and tallies its statistics from the cells.
 * Rows whose group is −1 are placed by Gibbs, and so are features that are in no kind.
 *
 * Given a plan, outdated features start afresh too. The warps and blocks of the reals among them
 * are then learned again.
 */
export function adoptSample(
  state: ChainState,
  { sample, assignments }: AssignedSample,
  plan?: Plan,
): void {
  const { entries, counted } = state.observations;
  const profiles = surveyFeatures(state);
  const outdated = new Set(plan && [...(plan.refit ?? []), ...outdatedWarps(sample, profiles)]);
  const keptId = (id: number): number | undefined => (outdated.has(id) ? undefined : id);
  state.topology = sample.topology;
  state.kinds = sample.kinds.flatMap(({ clustering, components }, index) => {
    const kept = components.flatMap((component) =>
      featureIdsOf(component).some((id) => outdated.has(id))
        ? (renamed(component, keptId) ?? [])
        : component,
    );
    if (kept.length === 0) return [];
    return {
      ...state.newKind(
        clustering,
        kept.map((component) => adoptComponent(state, component, profiles)),
      ),
      groupIds: entries.map((entry) => assignments.groupIds[index][entry]),
    };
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
  if (newFeatures.length > 0) placeNewFeatures(state, newFeatures);
}
