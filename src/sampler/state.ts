import { type Feature, isDiscrete, isReal, levelCountOf } from "../model/feature.js";
import type { Grouping, Hyperpriors, Moments } from "../model/features/feature-model.js";
import { logMarginal, tally } from "../model/features/registry.js";
import { isPlain, type Variable } from "../model/features/tree/component.js";
import { processPriors, type ProcessPriors } from "../model/pitman-yor.js";
import { float64s, int32s } from "../model/pool.js";
import type { Random } from "../model/random.js";
import {
  type Component,
  featureIdsOf,
  isBlock,
  type Kind,
  type PitmanYor,
} from "../model/sample.js";
import type { WarpShape } from "../model/warp.js";
import { WorkMeter } from "./cost.js";
import { Dependence } from "./dependence.js";
import type { Observations } from "./observations.js";
import type { Problem } from "./plan.js";
import type { Asinh } from "./search/warps/asinh.js";
import type { EqualisingWarp } from "./search/warps/equalise.js";
import type { RealProfile } from "./search/warps/profile.js";
import { Warps } from "./warps.js";
import type { CellStore } from "./workspace/cell-store.js";
import { Workspace } from "./workspace/workspace.js";

/** A kind under inference. Its groups are in no order, and its reals are all standardised. */
export interface LiveKind extends Kind {
  /** By row; meaningful for the assigned rows alone. */
  groupIds: Int32Array;
}

/** What the search for blocks and warps knows of a real that it may change. */
export interface RealSearch {
  profile: RealProfile;
  /** Absent when the codebook fixes the warp. */
  asinh?: Asinh;
  /** The other warp that it can take, if its values have spikes, and whether it has taken it. */
  equalising?: EqualisingWarp;
  isEqualised: boolean;
  /** Absent when the codebook fixes the block. */
  partners?: number[];
}

/** What the search for trees knows of a feature that may be in one. */
export interface TreeSearch {
  variable: Variable;
  /** It has few gaps or none. */
  mayBeParent: boolean;
  startsAsTree: boolean;
  partners: number[];
}

/** What the moves work on. Between moves, every statistic is that of the assigned rows. */
export class ChainState {
  readonly features: Feature[];
  readonly workspace: Workspace;
  readonly meter: WorkMeter;
  readonly cells: CellStore;
  readonly kindPriors: ProcessPriors;
  readonly groupPriors: ProcessPriors;
  /** By feature id, in the units of `cells`. */
  readonly hyperpriors: Hyperpriors[] = [];
  readonly warps = new Warps();
  /** By feature id: the reals whose warp or block is being learned. */
  readonly searches = new Map<number, RealSearch>();
  readonly treeSearches = new Map<number, TreeSearch>();
  readonly dependence: Dependence;
  topology: PitmanYor = { alpha: 1, discount: 0 };
  kinds: LiveKind[] = [];
  /** By feature id: those with one label stay in one kind. */
  bundles?: Int32Array;
  /** The assigned rows: a window on the ring of counted observations. */
  rows: Int32Array;
  private readonly ring: Int32Array;
  private readonly spareGroupIds: Int32Array[] = [];

  /** Reals are left unwarped in `cells` until `setWarp`. */
  constructor(
    { features, hyperpriors }: Omit<Problem, "table">,
    readonly observations: Observations,
    readonly random: Random,
  ) {
    this.features = features;
    this.kindPriors = processPriors(hyperpriors?.kinds);
    this.groupPriors = processPriors(hyperpriors?.groups);
    const needsLatents = (id: number): boolean =>
      isReal(features[id]) && observations.hasGaps(features[id], id);
    this.workspace = new Workspace(random);
    this.meter = this.workspace.meter;
    this.cells = this.workspace.makeCells(features, observations.length, needsLatents);
    features.forEach((feature, id) => {
      if (!isDiscrete(feature)) return this.gatherValues(id);
      observations.gatherCodes(id, levelCountOf(feature), this.cells.codes[id]);
      if (!this.cells.codes[id].includes(-1)) this.cells.gapless.add(id);
    });
    this.dependence = new Dependence(features, observations, this.cells, this.meter);
    this.ring = new Int32Array(2 * observations.counted).map(
      (_, index) => index % observations.counted,
    );
    this.rows = this.window(0, 0);
  }

  window(start: number, size: number): Int32Array {
    const first = start % (this.observations.counted || 1);
    return this.ring.subarray(first, first + size);
  }

  setWarp(featureId: number, shape: WarpShape): void {
    if (this.warps.shapes[featureId]) this.gatherValues(featureId);
    this.warps.shapes[featureId] = shape;
    const values = this.cells.values[featureId];
    for (let row = 0; row < values.length; row++)
      values[row] = this.warps.apply(featureId, values[row]);
    this.meter.warp(values.length);
  }

  /** Makes a variable's states ready for the kernels. */
  setStates(variable: Variable): void {
    if (isPlain(variable)) return;
    const { featureId } = variable;
    const states = this.workspace.makeStates(featureId);
    const stateAt = this.observations.statesOf(this.features, variable);
    for (let row = 0; row < states.length; row++) states[row] = stateAt(row);
    if (!states.includes(-1)) this.cells.gapless.add(featureId);
  }

  newKind(clustering: PitmanYor, components: Component[] = []): LiveKind {
    return {
      clustering,
      components,
      groupSizes: new Float64Array(),
      groupIds: this.takeGroupIds(),
    };
  }

  /** An array by row, with any contents. Most proposals fail, so theirs are handed back for reuse. */
  takeGroupIds(): Int32Array {
    return this.spareGroupIds.pop() ?? new Int32Array(this.observations.length);
  }

  handBack(groupIds: Int32Array): void {
    this.spareGroupIds.push(groupIds);
  }

  groupingOf(kind: LiveKind, rows = this.rows): Grouping {
    return { rows, groupIds: kind.groupIds, groupCount: kind.groupSizes.length };
  }

  tallyIn(grouping: Grouping, component: Component): Component {
    this.meter.tally(component, grouping);
    return tally(component, this.cells, grouping);
  }

  momentsOf(columns: number[], grouping: Grouping): Moments {
    this.meter.moments(columns.length, grouping);
    return this.cells.sumMoments(columns, grouping);
  }

  /** log p(a component's cells | their groups). */
  evidenceOf(component: Component, groupCount: number): number {
    this.meter.evidence(component, groupCount);
    return logMarginal(component);
  }

  /** After rows have moved: closes the holes among the group ids, and tallies everything anew. */
  retally(kind: LiveKind, rows = this.rows): void {
    const { groupIds } = kind;
    let greatest = -1;
    for (let index = 0; index < rows.length; index++)
      greatest = Math.max(greatest, groupIds[rows[index]]);
    const counts = int32s(greatest + 1);
    for (let index = 0; index < rows.length; index++) counts[groupIds[rows[index]]]++;
    let groupCount = 0;
    for (let group = 0; group <= greatest; group++) if (counts[group] > 0) groupCount++;
    kind.groupSizes = float64s(groupCount);
    const renamed = counts;
    for (let group = 0, next = 0; group <= greatest; group++) {
      if (counts[group] === 0) continue;
      kind.groupSizes[next] = counts[group];
      renamed[group] = next++;
    }
    if (groupCount <= greatest) {
      for (let index = 0; index < rows.length; index++)
        groupIds[rows[index]] = renamed[groupIds[rows[index]]];
    }
    const grouping = this.groupingOf(kind, rows);
    kind.components = kind.components.map((component) => this.tallyIn(grouping, component));
    this.meter.scan(rows.length);
  }

  hasGaps(component: Component): boolean {
    return isBlock(component) && component.featureIds.some((id) => this.cells.latents[id]);
  }

  /** Draws the latent values that a block's assigned rows lack. Its statistics are then stale. */
  completeLatents(kind: LiveKind, block: Component): void {
    if (!this.hasGaps(block)) return;
    this.workspace.load({ ...kind, components: [this.tallyIn(this.groupingOf(kind), block)] });
    this.workspace.completeLatents(this.rows, kind.groupIds);
  }

  /** Returns a function that puts these rows' latent values back as they are now. */
  saveLatents(components: Component[], rows: Int32Array): () => void {
    const latentsOf = (id: number): Float64Array => this.cells.latents[id] as Float64Array;
    const ids = components
      .filter((component) => this.hasGaps(component))
      .flatMap(featureIdsOf)
      .filter(latentsOf);
    const saved = ids.map((id) => {
      const [latents, copy] = [latentsOf(id), float64s(rows.length)];
      for (let index = 0; index < rows.length; index++) copy[index] = latents[rows[index]];
      return copy;
    });
    return () =>
      ids.forEach((id, k) => {
        const latents = latentsOf(id);
        for (let index = 0; index < rows.length; index++) latents[rows[index]] = saved[k][index];
      });
  }

  private gatherValues(featureId: number): void {
    const values = this.cells.values[featureId];
    const valueAt = this.observations.valuesOf(this.features[featureId], featureId);
    for (let row = 0; row < values.length; row++) values[row] = valueAt(row);
  }
}
