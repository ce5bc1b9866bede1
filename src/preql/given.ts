import { LoomError } from "../common/errors.js";
import type { FeatureRow } from "../model/feature-table.js";
import { isReal, supportOf } from "../model/feature.js";
import { type Evidence, oneOf } from "../model/predictive/evidence.js";
import type { CellInput, ColumnCodec, CellCondition, Constraint } from "../schema/codec.js";
import { CellError } from "../schema/errors.js";
import type { TableCodec } from "../schema/table-codec.js";
import { describeCondition, isRecord, readCondition } from "./conditions.js";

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
  evidenceWith(row: FeatureRow): Evidence[] {
    const open = this.clauses.filter(({ column }) => !column.isObserved(row));
    return new Given(this.codec, open).evidence.map(({ values = row, events }) => ({
      values: values.map((value, featureId) => (Number.isNaN(value) ? row[featureId] : value)),
      events,
    }));
  }

  /** The columns whose given value lies outside what they can hold. */
  beyondBounds(): ColumnCodec[] {
    const isBeyond = (featureId: number): boolean => {
      const { low, high } = supportOf(this.codec.features[featureId]);
      return this.values[featureId] < low || this.values[featureId] > high;
    };
    return this.columns.filter(({ featureIds }) => featureIds.some(isBeyond));
  }

  /** Whether the column has one value, or is known to be missing. */
  fixes(column: ColumnCodec): boolean {
    return this.clauses.some((clause) => clause.column === column && isPoint(clause));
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
