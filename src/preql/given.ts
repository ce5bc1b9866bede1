import { LoomError } from "../common/errors.js";
import { quote } from "../common/wording.js";
import type { FeatureRow } from "../model/feature-table.js";
import { type Interval, isReal, supportOf } from "../model/feature.js";
import { type Evidence, oneOf } from "../model/predictive/evidence.js";
import type { CellCondition, CellInput, ColumnCodec, Constraint } from "../schema/codec.js";
import type { DateRanges } from "../schema/drawn-dates.js";
import { CellError } from "../schema/errors.js";
import type { TableCodec } from "../schema/table-codec.js";
import { describeCondition, isRecord, readCondition } from "./conditions.js";
import { FittedRange } from "./fitted-range.js";

/** A condition on one column. */
export interface Clause {
  column: ColumnCodec;
  condition: CellCondition;
}

function isPoint({ condition }: Clause): boolean {
  return "value" in condition || "missing" in condition;
}

function clauseOf(column: ColumnCodec, input: unknown): Clause {
  const condition = readCondition(column.name, input);
  const isMissing = "value" in condition && column.isMissing(condition.value);
  const isSingle = "oneOf" in condition && condition.oneOf.length === 1;
  if (isSingle) return clauseOf(column, condition.oneOf[0]);
  if ("value" in condition && !isMissing && column.isPeriod(condition.value))
    return { column, condition: { oneOf: [condition.value] } };
  return { column, condition: isMissing ? { missing: true } : condition };
}

/** Conditions on the user's columns, checked and put into the model's terms. */
export class Given {
  /** The features of the columns that are fixed to one value; NaN elsewhere. */
  readonly values: FeatureRow;
  /** All the conditions, as the predictive engine takes them. */
  readonly evidence: Evidence[];

  constructor(
    private readonly codec: TableCodec,
    readonly clauses: readonly Clause[] = [],
  ) {
    this.values = codec.blankRow();
    this.complete(this.values);
    const event = codec.event(clauses.map(({ column, condition }) => [column.name, condition]));
    this.evidence = event.map((constraints) => this.evidenceOf(constraints));
  }

  static from(codec: TableCodec, conditions: unknown): Given {
    if (!isRecord(conditions)) {
      throw new LoomError('Conditions are an object by column name, such as { island: "Dream" }.');
    }
    const stated = Object.entries(conditions).filter(([, input]) => input !== undefined);
    return new Given(
      codec,
      stated.map(([name, input]) => clauseOf(codec.column(name), input)),
    );
  }

  get columns(): ColumnCodec[] {
    return this.clauses.map(({ column }) => column);
  }

  /** The columns that have a range or a set. */
  get limited(): ColumnCodec[] {
    return this.clauses.filter((clause) => !isPoint(clause)).map(({ column }) => column);
  }

  /** Where the dates that have a range or a set must lie. */
  get dateRanges(): DateRanges {
    return new Map(
      this.limited.flatMap((column) => {
        const { isDate, featureId = -1 } = column.target().numeric ?? {};
        return isDate ? [[featureId, this.intervalsOf(featureId)]] : [];
      }),
    );
  }

  /**
   * The evidence to condition on, in which a column is brought into its fitted range unless it is
   * `asked` about. By default those are the numbers with a range, whose draws must come from it.
   */
  evidenceAbout(
    asked: readonly ColumnCodec[] = this.limited.filter((each) => !each.target().numeric?.isDate),
  ): Evidence[] {
    const ranges = FittedRange.of(this.columns.filter((column) => !asked.includes(column)));
    return this.evidence.map((each) => ranges.reduce((all, range) => range.broughtIn(all), each));
  }

  /** What the user should hear of conditions that no fitted row could meet. */
  warnings(): string[] {
    const outside = FittedRange.of(this.columns).filter((range) => range.excludes(this.evidence));
    const isBeyond = (featureId: number): boolean => {
      const { low, high } = supportOf(this.codec.features[featureId]);
      return this.values[featureId] < low || this.values[featureId] > high;
    };
    return this.columns.flatMap((column) =>
      column.featureIds.some(isBeyond)
        ? `The value given for ${quote(column.name)} is beyond the column's bounds, so the nearest bound stands in for it.`
        : (outside.find((range) => range.column === column)?.warning ?? []),
    );
  }

  /** What the user should hear of ranges that span a number which is modelled as a label. */
  codeWarnings(): string[] {
    return this.clauses.flatMap(({ column, condition }) => {
      if (!("range" in condition)) return [];
      const { numeric, outcomes } = column.target();
      if (!numeric) return [];
      const intervals = this.intervalsOf(numeric.featureId);
      const isSpanned = (x: number): boolean =>
        intervals.some(({ low, high }) => low <= x && x <= high);
      const codes = outcomes.flatMap(({ value, position }) =>
        typeof value === "number" && position === undefined && isSpanned(value / numeric.scale)
          ? column.format(value)
          : [],
      );
      if (codes.length === 0) return [];
      return `The range of ${quote(column.name)} leaves out ${codes.join(", ")}, which the fit took for no measurement. If that is wrong, refit with "codes: []" in a codebook.`;
    });
  }

  /** Writes the values that are given into the row's gaps. */
  complete(row: FeatureRow): void {
    for (const { column } of this.clauses.filter(isPoint)) {
      if (!column.isObserved(row)) column.encode(this.cellOf(column), row);
    }
  }

  /** The value that a fixed column was given. */
  cellOf(column: ColumnCodec): CellInput {
    const condition = this.clauses.find((clause) => clause.column === column)?.condition;
    return condition && "value" in condition ? condition.value : null;
  }

  /** A completed row, with the ranges and sets that bear on its gaps. */
  evidenceWith(row: FeatureRow, asked?: readonly ColumnCodec[]): Evidence[] {
    const open = this.clauses.filter(({ column }) => !column.isObserved(row));
    return new Given(this.codec, open).evidenceAbout(asked).map(({ values = row, events }) => ({
      values: values.map((value, featureId) => (Number.isNaN(value) ? row[featureId] : value)),
      events,
    }));
  }

  /** Whether the column has one value, or is known to be missing. */
  fixes(column: ColumnCodec): boolean {
    return this.clauses.some((clause) => clause.column === column && isPoint(clause));
  }

  /** As the values of one row, in which a date without a time is its midnight and not its whole day. */
  asRow(): Given {
    const clauses = this.clauses.map(({ column, condition }) => {
      const isSingle = "oneOf" in condition && condition.oneOf.length === 1;
      return { column, condition: isSingle ? { value: condition.oneOf[0] } : condition };
    });
    return new Given(this.codec, clauses);
  }

  without(...columns: ColumnCodec[]): Given {
    return new Given(
      this.codec,
      this.clauses.filter(({ column }) => !columns.includes(column)),
    );
  }

  /** Refuses a target about which nothing is left to ask. */
  checkTarget(column: ColumnCodec): void {
    if (!this.fixes(column)) return;
    const problem =
      "it is both the target and given a value. Drop that condition, or make it a range or a set.";
    throw new CellError(column.name, problem);
  }

  toString(): string {
    return this.clauses
      .map(({ column, condition }) => describeCondition(column.name, condition))
      .join(", ");
  }

  /** Where any alternative lets the feature lie. */
  private intervalsOf(featureId: number): Interval[] {
    return this.evidence.flatMap(({ events }) => events?.get(featureId) ?? []);
  }

  /** A code stays an event even when it is the only one, so that its column can be a target. */
  private evidenceOf(constraints: Constraint[]): Evidence {
    const values = this.values.slice();
    const events = new Map<number, ReturnType<typeof oneOf>>();
    for (const constraint of constraints) {
      const { featureId } = constraint;
      if (!Number.isNaN(values[featureId])) continue;
      if ("codes" in constraint) events.set(featureId, oneOf(constraint.codes));
      else if ("low" in constraint) events.set(featureId, [constraint]);
      else if (isReal(this.codec.features[featureId])) values[featureId] = constraint.value;
      else events.set(featureId, oneOf([constraint.value]));
    }
    return events.size > 0 ? { values, events } : { values };
  }
}
