import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { quote } from "../common/wording.js";
import type { FeatureRow } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import type { Alternatives, CellCondition, CellInput, ColumnCodec, Constraint } from "./codec.js";
import type { DateCoder } from "./coders/date.js";
import { CodedColumn, fillCell } from "./column-codec.js";
import { type DateRanges, settleDrawnDates } from "./drawn-dates.js";
import { CellError } from "./errors.js";
import type { Transforms } from "./transforms.js";
import { type Weigher, weigherOf } from "./weights.js";

/** Conditions multiply their alternatives, and each alternative is scored on its own. */
const MAX_ALTERNATIVES = 10_000;

/** Overwrites `row`. A bad cell is thrown, or else handed to `onBadCell` and left unobserved. */
export type RowReader = (
  cells: readonly CellInput[],
  row: FeatureRow,
  onBadCell?: (error: CellError) => void,
) => void;

/** Carries whole rows between the user's columns and features. */
export class TableCodec {
  readonly features: Feature[];
  /** The modelled columns, in the table's order. */
  readonly columns: ColumnCodec[];
  private readonly byName: Map<string, ColumnCodec>;
  private readonly dates: { column: ColumnCodec; coder: DateCoder }[];

  constructor(readonly transforms: Transforms) {
    const { features, gaps } = transforms;
    const ids = new Map(features.map(({ name }, id) => [name, id]));
    const idOf = (feature: string): number => {
      const id = ids.get(feature);
      if (id !== undefined) return id;
      throw new LoomError(
        `The transforms lack the feature ${quote(feature)}. Run loom transform again.`,
      );
    };
    const columns = transforms.columns.flatMap((column) => {
      const context = { column: column.name, features, gaps, idOf };
      return column.coding ? [new CodedColumn(column, column.coding, context)] : [];
    });
    this.features = features;
    this.columns = columns;
    this.byName = new Map(columns.map((column) => [column.name, column]));
    this.dates = columns.flatMap((column) => (column.date ? [{ column, coder: column.date }] : []));
  }

  /** The codec of a modelled column, if there is one by this name. */
  find(name: string): ColumnCodec | undefined {
    return this.byName.get(name);
  }

  column(name: string): ColumnCodec {
    const codec = this.find(name);
    if (codec) return codec;
    const column = this.transforms.columns.find((each) => each.name === name);
    if (!column) {
      throw new LoomError(
        `There is no column ${quote(name)}.${didYouMean(name, this.byName.keys())}`,
      );
    }
    const reason = [`its type is ${column.type}.`, ...column.remarks].join(" ");
    throw new LoomError(`Column ${quote(name)} is not modelled: ${reason}`);
  }

  blankRow(): FeatureRow {
    return new Float64Array(this.features.length).fill(NaN);
  }

  /** Columns that the table has but does not model are passed over; unknown ones are errors. */
  encode(record: Readonly<Record<string, CellInput>>): FeatureRow {
    const row = this.blankRow();
    for (const [name, cell] of Object.entries(record)) {
      const isSetAside =
        !this.find(name) && this.transforms.columns.some((each) => each.name === name);
      if (!isSetAside) this.column(name).encode(cell, row);
    }
    return row;
  }

  /** Reads rows that have these columns; those that are not modelled are passed over. */
  reader(header: readonly string[]): RowReader {
    const codecs = header.map((name) => this.find(name));
    return (cells, row, onBadCell) => {
      row.fill(NaN);
      for (let index = 0; index < codecs.length; index++) {
        const column = codecs[index];
        try {
          if (column) fillCell(column, cells[index], row);
        } catch (error) {
          if (!onBadCell || !(error instanceof CellError)) throw error;
          onBadCell(error);
        }
      }
    };
  }

  /** Weighs rows that have these columns. A column that they lack does not count. */
  weigher(header: readonly string[]): Weigher {
    return weigherOf(this.transforms.weighting, header);
  }

  logJacobian(row: FeatureRow): number {
    return this.columns.reduce((sum, column) => sum + column.logJacobian(row), 0);
  }

  /** The event that all the conditions hold, with what they imply for dates' gaps and parts. */
  event(conditions: Iterable<readonly [column: string, condition: CellCondition]>): Alternatives {
    let joint: Alternatives = [[]];
    for (const [name, condition] of conditions) {
      const event = this.column(name).event(condition);
      if (event.length * joint.length > MAX_ALTERNATIVES) {
        const problem = `the conditions make more than ${MAX_ALTERNATIVES} combinations`;
        throw new CellError(name, `${problem}. Use ranges in place of long sets of numbers.`);
      }
      joint = joint.flatMap((before) => event.map((all) => [...before, ...all]));
    }
    return joint.map((all) => {
      const known = new Map<number, Constraint>(all.map((each) => [each.featureId, each]));
      return [...all, ...this.dates.flatMap(({ coder }) => coder.impliedBy(known))];
    });
  }

  /**
   * Makes the overlapping features of drawn dates agree, before they are decoded. Dates in `given`
   * are copied in. Gives the probability of keeping the draw, which is 1 without `ranges`.
   */
  settle(row: FeatureRow, given?: FeatureRow, ranges: DateRanges = new Map()): number {
    if (this.dates.length === 0) return 1;
    const settled = new Set<number>();
    for (const { coder } of this.dates) {
      const instant = given?.[coder.instantId] ?? NaN;
      if (Number.isNaN(instant)) continue;
      row[coder.instantId] = instant;
      settled.add(coder.instantId);
    }
    const drawn = this.dates.filter(
      ({ column, coder }) =>
        !settled.has(coder.instantId) && coder.isObserved(row) && hasNumber(column, row),
    );
    const coders = drawn.map(({ coder }) => coder);
    return settleDrawnDates(coders, row, settled, ranges);
  }
}

/** Whether the column's gates, if it has any, are open. */
function hasNumber(column: ColumnCodec, row: FeatureRow): boolean {
  const gate = column.target().numeric?.gate ?? [];
  return gate.every(({ featureId, value }) => row[featureId] === value);
}
