import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import type { Dataset } from "../dataset/dataset.js";
import { UNSEEN_LEVEL } from "../model/feature.js";
import type {
  Conditional,
  FittedModel,
  Structure,
  TrainingRows,
} from "../model/predictive/types.js";
import type { CellInput, ColumnCodec, Value } from "../schema/codec.js";
import { CellError } from "../schema/errors.js";
import type { TableCodec } from "../schema/table-codec.js";
import type { Transforms } from "../schema/transforms.js";
import { spellCell } from "../table/read/cell.js";
import { Forecast, targetOf } from "./forecast.js";
import type { Given } from "./given.js";
import { Predictor } from "./predictor.js";
import { lacking, type Session } from "./session.js";
import { Warnings } from "./warnings.js";

/** A cell that `repair` has changed: the edit, and the cell's line and place in its row. */
export interface RepairedCell {
  edit: Record<string, Value>;
  line?: number;
  place: number;
}

/** How the caller wants to be answered. */
export interface Settings {
  /** Gives the user's cells as text in their own spelling, for CSV and terminals. */
  spelled?: boolean;
  /** By default, warnings go to standard error. */
  onWarning?: (message: string) => void;
  onChange?: (change: RepairedCell) => void;
}

/** All that one question may use. */
export class Context {
  readonly codec: TableCodec;
  readonly transforms: Transforms;
  /** Of the chosen samples. */
  readonly model: FittedModel;
  /** By sample of `model`: the number that the user knows it by. */
  readonly sampleNumbers: readonly number[];
  readonly spelled: boolean;
  readonly warnings: Warnings;
  readonly predictor: Predictor;
  readonly onChange: Settings["onChange"];

  constructor(
    readonly session: Session,
    sampleNumbers: readonly number[] | undefined,
    { spelled = false, onWarning = log.warn, onChange }: Settings,
    mixtureOnly = false,
  ) {
    const { codec, fit, model } = session;
    this.codec = codec;
    this.transforms = fit.transforms;
    this.sampleNumbers = sampleNumbers ?? fit.sampleNumbers;
    this.model = sampleNumbers
      ? model.select(sampleNumbers.map((number) => fit.sampleNumbers.indexOf(number)))
      : model;
    this.spelled = spelled;
    this.onChange = onChange;
    this.warnings = new Warnings(onWarning);
    // Boosters are weighed against all the samples together.
    this.predictor = new Predictor(this, mixtureOnly || sampleNumbers ? undefined : fit.boosters);
  }

  /** This and the next two throw where the model lacks them; see `Declaration.needs`. */
  get dataset(): Dataset {
    return this.session.dataset;
  }

  get training(): TrainingRows {
    if (this.model.training) return this.model.training;
    throw lacking("rows");
  }

  get structure(): Structure {
    if (this.model.structure) return this.model.structure;
    throw lacking("structure");
  }

  /** The distribution of a new row under the conditions, which must be able to hold. */
  conditional(given: Given, asked?: readonly ColumnCodec[]): Conditional {
    for (const warning of [...given.warnings(), ...given.codeWarnings()])
      this.warnings.add(warning);
    const evidence = given.evidenceAbout(asked);
    const conditional = evidence.length > 0 ? this.model.given(evidence) : undefined;
    if (conditional && conditional.logEvidence > -Infinity) return conditional;
    throw new LoomError(`No row can have ${given}. Widen the conditions.`);
  }

  forecast(target: ColumnCodec, given: Given): Forecast {
    return new Forecast(target, this.conditional(given, [target]), targetOf(target, given));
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
    if (this.spelled && typeof cell === "string") {
      // A typed file's durations were read as ISO 8601, and are answered as a clock.
      const isIso = column.type.endsWith("duration") && /^-?PT[\d.HMS]+$/.test(cell);
      return isIso ? column.format(cell) : cell;
    }
    const row = this.codec.blankRow();
    try {
      column.encode(cell, row);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
    }
    if (column.isMissing(cell)) return null;
    const { numeric, words } = this.session.targetOf(column);
    const isUnseen = column.featureIds.some((featureId) => row[featureId] === UNSEEN_LEVEL);
    if (!column.isObserved(row) || words || (isUnseen && !numeric)) return spellCell(cell);
    const feature = numeric && !numeric.isDate ? row[numeric.featureId] : NaN;
    return numeric && !Number.isNaN(feature)
      ? numeric.offset + numeric.scale * feature
      : column.decode(row);
  }
}
