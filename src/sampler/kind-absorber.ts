import { LoomError } from "../common/errors.js";
import type { FeatureTable } from "../model/feature-table.js";
import { type Feature, isDiscrete, levelCountOf } from "../model/feature.js";
import { modelOf, tally } from "../model/features/registry.js";
import { isPlain, type TreeNode } from "../model/features/tree/component.js";
import { isTree } from "../model/features/tree/membership.js";
import type { Random } from "../model/random.js";
import { type Component, featureIdsOf, isBlock, type Kind } from "../model/sample.js";
import type { Observations } from "./observations.js";
import { Warps } from "./warps.js";
import type { CellStore } from "./workspace/cell-store.js";
import { Workspace } from "./workspace/workspace.js";

/** The kernels' running statistics are replaced by exact ones after this many rows, or cells. */
const EPOCH = { rows: 2048, cells: 2 ** 19 };
/** The kernels count in 32 bits. */
const LARGEST_GROUP = 2e9;

/** One kind of an `Absorber`. It stays loaded in kernels of its own, so a single row is cheap. */
export class KindAbsorber {
  private readonly kind: Kind;
  private readonly featureIds: number[];
  private readonly blocks: number[][];
  private readonly warps = new Warps();
  /** Features that have gained levels. */
  private readonly widened = new Set<number>();
  private readonly workspace: Workspace;
  private readonly cells: CellStore;
  /** The epoch's rows are the first `filled` of these, and are not yet in `kind`. */
  private readonly rows: Int32Array;
  private readonly groupIds: Int32Array;
  private filled = 0;
  private groupCount: number;

  constructor(
    private readonly features: Feature[],
    { clustering, groupSizes, components }: Kind,
    private readonly random: Random,
  ) {
    this.kind = {
      clustering,
      groupSizes,
      components: components.map((own) => this.warps.takeIn(own)),
    };
    this.groupCount = groupSizes.length;
    this.featureIds = components.flatMap(featureIdsOf);
    this.blocks = components.filter(isBlock).map(featureIdsOf);
    const length = Math.min(EPOCH.rows, Math.ceil(EPOCH.cells / features.length));
    this.rows = new Int32Array(length).map((_, row) => row);
    this.groupIds = new Int32Array(length);
    const members = new Set(this.blocks.flat());
    this.workspace = new Workspace(random);
    this.cells = this.workspace.makeCells(features, length, (id) => members.has(id));
    for (const { featureId } of this.restatedNodes()) this.workspace.makeStates(featureId);
    this.workspace.load(this.kind);
  }

  /** Gives the groups by entry, and adds to `latents` what was drawn for the gaps in blocks. */
  absorb(
    table: FeatureTable,
    observations: Observations,
    latents: Map<number, Float64Array>,
  ): Int32Array {
    if (this.kind.components.some((own) => this.withAllLevels(own) !== own)) this.endEpoch();
    const { entries, counted } = observations;
    const byEntry = new Int32Array(entries.length);
    for (let start = 0; start < counted;) {
      const count = Math.min(counted - start, this.rows.length - this.filled);
      const rows = this.rows.subarray(this.filled, this.filled + count);
      this.writeCells(table, observations, start, count);
      this.workspace.gibbs(rows, this.groupIds.fill(-1, this.filled, this.filled + count));
      for (let index = 0; index < count; index++) {
        const group = (byEntry[entries[start + index]] = this.groupIds[rows[index]]);
        if (group >= this.groupCount) this.groupCount = group + 1;
      }
      this.readLatents(rows, entries, start, latents);
      start += count;
      this.filled += count;
      if (this.filled === this.rows.length) this.endEpoch();
    }
    for (let position = counted; position < entries.length; position++) {
      this.writeCells(table, observations, position, 1);
      const scores = this.workspace.scores(this.filled).subarray(0, this.groupCount);
      byEntry[entries[position]] = Math.max(scores.indexOf(Math.max(...scores)), 0);
    }
    return byEntry;
  }

  /** The kind as a sample holds it, with its groups in the order of their ids. */
  result(): Kind {
    this.endEpoch();
    return { ...this.kind, components: this.kind.components.map((own) => this.warps.publish(own)) };
  }

  private withAllLevels(own: Component): Component {
    return modelOf(own).withLevels?.(own, this.features, true) ?? own;
  }

  /** The members of trees whose states are not their codes. */
  private restatedNodes(): TreeNode[] {
    const nodes = this.kind.components.filter(isTree).flatMap((tree) => tree.nodes);
    return nodes.filter((node) => !isPlain(node));
  }

  /** Puts the cells of `count` observations after the epoch's rows. */
  private writeCells(
    table: FeatureTable,
    observations: Observations,
    start: number,
    count: number,
  ): void {
    const { cells, filled } = this;
    for (const node of this.restatedNodes()) {
      const [states, stateAt] = [
        cells.statesOf(node.featureId),
        observations.statesOf(this.features, node),
      ];
      for (let index = 0; index < count; index++) states[filled + index] = stateAt(start + index);
    }
    for (const id of this.featureIds) {
      const feature = this.features[id];
      if (isDiscrete(feature)) {
        const [column, codes] = [table.columns[id], cells.codes[id]];
        const levelCount = levelCountOf(feature);
        for (let index = 0; index < count; index++) {
          const code = column[observations.rowAt(start + index)];
          codes[filled + index] = code < levelCount ? code : -1;
        }
        continue;
      }
      const valueAt = observations.valuesOf(feature, id);
      const values = cells.values[id];
      for (let index = 0; index < count; index++)
        values[filled + index] = this.warps.apply(id, valueAt(start + index));
      cells.latents[id]?.fill(NaN, filled, filled + count);
    }
  }

  private readLatents(
    rows: Int32Array,
    entries: Int32Array,
    start: number,
    latents: Map<number, Float64Array>,
  ): void {
    const { values, latents: drawn } = this.cells;
    for (const members of this.blocks) {
      for (const id of members) {
        for (let index = 0; index < rows.length; index++) {
          const row = rows[index];
          if (!Number.isNaN(values[id][row])) continue;
          if (members.every((member) => Number.isNaN(values[member][row]))) continue;
          const byEntry = latents.get(id) ?? new Float64Array(entries.length).fill(NaN);
          byEntry[entries[start + index]] = (drawn[id] as Float64Array)[row];
          latents.set(id, byEntry);
        }
      }
    }
  }

  /** Adds the epoch's rows to the exact statistics, and loads those. */
  private endEpoch(): void {
    const { kind, groupIds, groupCount } = this;
    const grouping = { rows: this.rows.subarray(0, this.filled), groupIds, groupCount };
    const groupSizes = new Float64Array(groupCount);
    groupSizes.set(kind.groupSizes);
    for (const row of grouping.rows) groupSizes[groupIds[row]]++;
    if (groupSizes.some((size) => size > LARGEST_GROUP))
      throw new LoomError(`A group has reached ${LARGEST_GROUP} rows, which is the limit.`);
    kind.groupSizes = groupSizes;
    kind.components = kind.components.map((before) => {
      const model = modelOf(before);
      const [id] = featureIdsOf(before);
      const after = model.combine(before, tally(before, this.cells, grouping));
      const hyperpriors = this.features[id].hyperpriors ?? {};
      const moved = this.widened.has(id)
        ? model.moveHyperparameters(after, hyperpriors, this.random)
        : after;
      const grown = this.withAllLevels(moved);
      if (grown !== moved) this.widened.add(id);
      return grown;
    });
    this.filled = 0;
    this.workspace.load(kind);
  }
}
