import { dequantizerOf } from "../model/dequantize.js";
import { type FeatureTable, readCell } from "../model/feature-table.js";
import { type Feature, isReal } from "../model/feature.js";
import { featureIdsIn, type Variable } from "../model/features/tree/component.js";
import { stateReader } from "../model/features/tree/states.js";
import type { Random } from "../model/random.js";
import { TUNING } from "./tuning.js";

/** How many observations inference will see, given the rows' weights. */
export function observationCountOf({ rowCount, weights }: FeatureTable): number {
  if (!weights) return rowCount;
  const { perRow, least, most } = TUNING.weights;
  const limit = Math.min(Math.max(perRow * rowCount, least), most);
  return Math.min(
    weights.reduce((sum, weight) => sum + weight, 0),
    Math.max(limit, rowCount),
  );
}

/** Whole weights are kept. Fractions are rounded systematically, in random order, so each is right on average. */
export function drawCopies(table: FeatureTable, random: Random): Int32Array | undefined {
  const { weights } = table;
  if (!weights) return undefined;
  const scale = observationCountOf(table) / weights.reduce((sum, weight) => sum + weight, 0) || 0;
  const copies = new Int32Array(table.rowCount);
  let carried = random.uniform();
  for (const row of random.shuffle(copies.map((_, index) => index))) {
    const weight = weights[row] * scale;
    carried += weight % 1;
    copies[row] = Math.floor(weight) + Math.floor(carried);
    carried %= 1;
  }
  return copies;
}

/**
 * The table as the sampler sees it: a row once for each copy, in an order of the sampler's own.
 * The sampler's "rows" are positions in that order. Rows that count 0 times come last.
 */
export class Observations {
  /** Positions below this are counted. */
  readonly counted: number;
  /** By position: the entry of `Assignments`. */
  readonly entries: Int32Array;
  /** By entry: the table's row, and which of its copies this is. */
  private readonly rowOf: Int32Array;
  private readonly copyOf: Int32Array;

  /** Without `random`, rows stay in the table's order. */
  constructor(
    private readonly table: FeatureTable,
    readonly copies: Int32Array | undefined,
    random?: Random,
  ) {
    const length = copies?.reduce((sum, count) => sum + Math.max(count, 1), 0) ?? table.rowCount;
    this.rowOf = new Int32Array(length);
    this.copyOf = new Int32Array(length);
    this.entries = new Int32Array(length);
    let extra = table.rowCount;
    let counted = 0;
    let uncounted = length;
    for (let row = 0; row < table.rowCount; row++) {
      const count = copies?.[row] ?? 1;
      this.rowOf[row] = row;
      this.entries[count > 0 ? counted++ : --uncounted] = row;
      for (let copy = 1; copy < count; copy++, extra++) {
        this.rowOf[extra] = row;
        this.copyOf[extra] = copy;
        this.entries[counted++] = extra;
      }
    }
    this.counted = counted;
    random?.shuffle(this.entries.subarray(0, counted));
  }

  get length(): number {
    return this.entries.length;
  }

  /** The table's row at a position. */
  rowAt(position: number): number {
    return this.rowOf[this.entries[position]];
  }

  /** Whether any cell of a real is unobserved, or outside its bounds. */
  hasGaps({ lower = -Infinity, upper = Infinity }: Feature, featureId: number): boolean {
    const column = this.table.columns[featureId];
    for (let row = 0; row < this.table.rowCount; row++) {
      if (!(column[row] >= lower && column[row] <= upper)) return true;
    }
    return false;
  }

  /** Codes beyond the known levels count as unobserved. */
  gatherCodes(featureId: number, levelCount: number, into: Int32Array): void {
    const column = this.table.columns[featureId];
    const { entries, rowOf } = this;
    for (let position = 0; position < entries.length; position++) {
      const code = column[rowOf[entries[position]]];
      into[position] = code < levelCount ? code : -1;
    }
  }

  /** A function from a position to a variable's state there. */
  statesOf(features: readonly Feature[], variable: Variable): (position: number) => number {
    const stateIn = stateReader(variable);
    const columns: ((position: number) => number)[] = [];
    for (const id of featureIdsIn(variable)) columns[id] = this.valuesOf(features[id], id);
    return (position) => stateIn((id) => columns[id](position));
  }

  /** A function from a position to the number there, spread over its recording step. */
  valuesOf(feature: Feature, featureId: number): (position: number) => number {
    const { columns, rowIds } = this.table;
    const dequantize = dequantizerOf(isReal(feature) ? feature : { ...feature, step: 0 });
    return (position) => {
      const entry = this.entries[position];
      const row = this.rowOf[entry];
      return dequantize(readCell(columns[featureId], row), rowIds[row], this.copyOf[entry]);
    };
  }
}
