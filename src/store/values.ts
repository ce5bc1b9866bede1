import type { FeatureRow } from "../model/feature-table.js";
import {
  type Feature,
  isBoolean,
  isCount,
  isReal,
  isUnbounded,
  levelCountOf,
  UNSEEN_LEVEL,
} from "../model/feature.js";
import { FormatError } from "./format-error.js";
import { type Diff, type Observed, type ProductValue, Sparsity } from "./messages.js";

const NO_CELLS: ProductValue = {
  observed: { sparsity: Sparsity.NONE, dense: [], sparse: [] },
  booleans: [],
  counts: [],
  reals: [],
};

/** Carries rows between FeatureRows and messages. Reading checks every cell against its feature. */
export class ValueCodec {
  private readonly allIds: number[];
  /** Features are stored by model, so two ids divide the booleans, the counts and the reals. */
  readonly firstCount: number;
  readonly firstReal: number;
  /** By feature id: what a code must stay below. */
  readonly codeLimits: Float64Array;

  constructor(
    readonly features: readonly Feature[],
    readonly tares: readonly FeatureRow[] = [],
  ) {
    this.allIds = features.map((_, id) => id);
    this.firstCount = features.filter(isBoolean).length;
    this.firstReal = features.filter((feature) => !isReal(feature)).length;
    this.codeLimits = Float64Array.from(features, (feature) =>
      isCount(feature) ? Infinity : levelCountOf(feature),
    );
  }

  blankRow(): FeatureRow {
    return new Float64Array(this.features.length).fill(NaN);
  }

  /** The ascending feature ids that a mask holds. */
  featureIds({ sparsity, dense, sparse }: Observed): readonly number[] {
    const count = this.allIds.length;
    if (sparsity === Sparsity.NONE) return [];
    if (sparsity === Sparsity.ALL) return this.allIds;
    if (sparsity === Sparsity.DENSE) {
      if (dense.length !== count) {
        throw new FormatError(`a dense mask has ${dense.length} entries for ${count} features`);
      }
      if (!dense.includes(false)) return this.allIds;
      const ids: number[] = [];
      for (let id = 0; id < count; id++) if (dense[id]) ids.push(id);
      return ids;
    }
    for (let i = 0; i < sparse.length; i++) {
      if (sparse[i] >= count || (i > 0 && sparse[i] <= sparse[i - 1])) {
        throw new FormatError(`a sparse mask must list ascending feature ids below ${count}`);
      }
    }
    return sparse;
  }

  /** Sets the value's cells in `row`, and leaves the others alone. */
  readValue(value: ProductValue, row: FeatureRow = this.blankRow()): FeatureRow {
    const ids = this.featureIds(value.observed);
    const { booleans, counts, reals } = value;
    let next = 0;
    for (let i = 0; i < booleans.length && ids[next] < this.firstCount; i++) {
      row[ids[next++]] = booleans[i] ? 1 : 0;
    }
    for (let i = 0; i < counts.length; i++) {
      const id = ids[next];
      if (!(id >= this.firstCount && id < this.firstReal)) break;
      const code = counts[i];
      if (!(code < this.codeLimits[id] && code >= 0 && Number.isInteger(code))) {
        const unseen = code === UNSEEN_LEVEL && isUnbounded(this.features[id]);
        if (!unseen) throw this.outOfRange(id, code);
      }
      row[ids[next++]] = code;
    }
    for (let i = 0; i < reals.length && ids[next] >= this.firstReal; i++) {
      if (!Number.isFinite(reals[i])) throw this.outOfRange(ids[next], reals[i]);
      row[ids[next++]] = reals[i];
    }
    if (next !== ids.length || next !== booleans.length + counts.length + reals.length) {
      throw new FormatError("a row's booleans, counts and reals do not match its mask");
    }
    return row;
  }

  /** Overwrites `row` with tare − neg + pos. */
  readDiff({ pos, neg, tares }: Diff, row: FeatureRow = this.blankRow()): FeatureRow {
    if (tares.length === 0) return this.readValue(pos, row.fill(NaN));
    const tare = this.tares[tares[0]];
    if (tares.length > 1 || !tare) {
      throw new FormatError(`a row names the tares [${tares}], of ${this.tares.length} known`);
    }
    row.set(tare);
    for (const id of this.featureIds(neg.observed)) row[id] = NaN;
    return this.readValue(pos, row);
  }

  /** The row's observed cells, under a dense mask. */
  value(row: FeatureRow): ProductValue {
    const dense = new Array<boolean>(row.length);
    const observed = { sparsity: Sparsity.DENSE, dense, sparse: [] };
    const value: ProductValue = { observed, booleans: [], counts: [], reals: [] };
    for (let id = 0; id < row.length; id++) {
      dense[id] = !Number.isNaN(row[id]);
      if (!dense[id]) continue;
      if (id < this.firstCount) value.booleans.push(row[id] === 1);
      else if (id < this.firstReal) value.counts.push(row[id]);
      else value.reals.push(row[id]);
    }
    return value;
  }

  /** The row as it is, under a dense mask. */
  diff(row: FeatureRow): Diff {
    return { pos: this.value(row), neg: NO_CELLS, tares: [] };
  }

  private outOfRange(id: number, value: number): FormatError {
    const name = JSON.stringify(this.features[id].name);
    return new FormatError(`${value} is out of range for feature ${id}, ${name}`);
  }
}
