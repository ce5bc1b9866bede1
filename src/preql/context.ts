import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { storedRows } from "../model/predictive/stored-rows.js";
import type { Conditional, Ensemble, StoredRows } from "../model/predictive/types.js";
import type { Assignments } from "../model/sample.js";
import type { Dataset } from "../runner/dataset/dataset.js";
import type { ColumnCodec, Value } from "../schema/codec.js";
import type { TableCodec } from "../schema/table-codec.js";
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
    this.sampleIndices = this.sampleNumbers.map((number) => this.dataset.sampleNumbers.indexOf(number));
    this.ensemble = sampleNumbers ? session.ensemble.select(this.sampleIndices) : session.ensemble;
    this.spelled = spelled;
    this.warnings = new Warnings(onWarning);
  }

  /** The distribution of a new row under the conditions, which must be able to hold. */
  conditional(given: Given): Conditional {
    const conditional = given.evidence.length > 0 ? this.ensemble.given(given.evidence) : undefined;
    if (conditional && conditional.logEvidence > -Infinity) return conditional;
    throw new LoomError(`No row can have ${given}. Widen the conditions.`);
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
    return this.ensemble === this.session.ensemble ? this.session.cached("stored rows", build) : build();
  }

  /** A column's value as the answer should hold it. Every `cell` of a result passes through here. */
  show(column: ColumnCodec, value: Value): Value {
    return this.spelled && value !== null ? column.format(value) : value;
  }
}
