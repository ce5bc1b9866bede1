import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { quote } from "../common/wording.js";
import type { Dataset } from "../dataset/dataset.js";
import { UNSEEN_LEVEL } from "../model/feature.js";
import { storedRows } from "../model/predictive/stored-rows.js";
import type { Conditional, Ensemble, StoredRows } from "../model/predictive/types.js";
import type { Assignments } from "../model/sample.js";
import type { CellInput, ColumnCodec, Value } from "../schema/codec.js";
import { CellError } from "../schema/errors.js";
import type { TableCodec } from "../schema/table-codec.js";
import { spellCell } from "../table/read/cell.js";
import { Forecast, targetOf } from "./forecast.js";
import type { Given } from "./given.js";
import type { Session } from "./session.js";
import { Warnings } from "./warnings.js";

/** How the caller wants to be answered. */
export interface Settings {
  /** Gives the user's cells as text in their own spelling, for CSV and terminals. */
  spelled?: boolean;
  /** By default, warnings go to standard error. */
  onWarning?: (message: string) => void;
}

/** All that one question may use. */
export class Context {
  readonly dataset: Dataset;
  readonly codec: TableCodec;
  /** Of the chosen samples. */
  readonly ensemble: Ensemble;
  /** By sample of `ensemble`: the number that the user knows it by. */
  readonly sampleNumbers: readonly number[];
  readonly spelled: boolean;
  readonly warnings: Warnings;
  private readonly sampleIndices: number[];

  constructor(
    readonly session: Session,
    sampleNumbers: readonly number[] | undefined,
    { spelled = false, onWarning = log.warn }: Settings,
  ) {
    this.dataset = session.dataset;
    this.codec = session.codec;
    this.sampleNumbers = sampleNumbers ?? this.dataset.sampleNumbers;
    this.sampleIndices = this.sampleNumbers.map((number) =>
      this.dataset.sampleNumbers.indexOf(number),
    );
    this.ensemble = sampleNumbers ? session.ensemble.select(this.sampleIndices) : session.ensemble;
    this.spelled = spelled;
    this.warnings = new Warnings(onWarning);
  }

  /** The distribution of a new row under the conditions, which must be able to hold. */
  conditional(given: Given): Conditional {
    for (const column of given.beyondBounds()) {
      this.warnings.add(
        `The value given for ${quote(column.name)} is beyond the column's bounds, so the nearest bound stands in for it.`,
      );
    }
    const conditional = given.evidence.length > 0 ? this.ensemble.given(given.evidence) : undefined;
    if (conditional && conditional.logEvidence > -Infinity) return conditional;
    throw new LoomError(`No row can have ${given}. Widen the conditions.`);
  }

  forecast(target: ColumnCodec, given: Given): Forecast {
    return new Forecast(target, this.conditional(given), targetOf(target, given));
  }

  /** Where a sample of `ensemble` put the table's rows. */
  assignments(sample: number): Assignments {
    return this.dataset.assignments(this.sampleIndices[sample]);
  }

  storedRows(): StoredRows {
    const build = (): StoredRows => {
      const assignments = this.sampleIndices.map((_, sample) => this.assignments(sample));
      return storedRows(this.ensemble, this.dataset.table(), assignments);
    };
    // Kept for all the samples alone, as there is no end to the choices among them.
    return this.ensemble === this.session.ensemble
      ? this.session.cached("stored rows", build)
      : build();
  }

  /** A column's value as the answer should hold it. Every `cell` of a result passes through here. */
  show(column: ColumnCodec, value: Value): Value {
    return this.spelled && value !== null ? column.format(value) : value;
  }

  /**
   * A cell of the user's own, given back. Text stays as it is, or becomes the value that it spells
   * where the answer is typed; unlike a prediction, it is never rounded or bounded.
   */
  echo(column: ColumnCodec, cell: CellInput): Value {
    if (this.spelled && typeof cell === "string") return cell;
    const row = this.codec.blankRow();
    try {
      column.encode(cell, row);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
    }
    if (column.isMissing(cell)) return null;
    const { numeric, words } = this.session.cached(`target ${column.name}`, () => column.target());
    const isUnseen = column.featureIds.some((featureId) => row[featureId] === UNSEEN_LEVEL);
    if (!column.isObserved(row) || words || (isUnseen && !numeric)) return spellCell(cell);
    const feature = numeric && !numeric.isDate ? row[numeric.featureId] : NaN;
    return numeric && !Number.isNaN(feature)
      ? numeric.offset + numeric.scale * feature
      : column.decode(row);
  }
}
