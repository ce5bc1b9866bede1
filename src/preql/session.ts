import type { Boosted } from "../boost/booster.js";
import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import type { Dataset } from "../dataset/dataset.js";
import type { Fidelity } from "../dataset/fidelity.js";
import { createEnsemble } from "../model/predictive/ensemble.js";
import type { FittedModel } from "../model/predictive/types.js";
import type { ColumnCodec, Target } from "../schema/codec.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Capability } from "./declaration.js";

/** What is left of a dataset without its rows. */
export type FitAlone = Pick<
  Dataset,
  "name" | "transforms" | "features" | "samples" | "sampleNumbers" | "storedFidelity"
>;

/** All that a question may be asked of. */
export type AskedFit = (FitAlone | Dataset) &
  Boosted & {
    /** How messages name the model file that it was read from. */
    readonly modelFile?: string;
  };

const CAPABILITIES: Record<Capability, string> = {
  rows: "the rows that it was fitted to",
  structure: "kinds of columns and groups of rows",
};

/** The error for a question that needs what the model does not have. */
export function lacking(capability: Capability): LoomError {
  const remedy =
    capability === "rows" ? ", or export that with --with-rows (`withRows: true`)" : "";
  return new LoomError(
    `This question needs a model that has ${CAPABILITIES[capability]}, and this one does not. Ask it of the fitted dataset${remedy}.`,
  );
}

export const hasRows = (fit: FitAlone | Dataset): fit is Dataset => "table" in fit;

/** A model opened for questions, with what is built once and serves all of them. */
export class Session {
  readonly codec: TableCodec;
  readonly model: FittedModel;
  /** What the store holds of the fit's own model, and nothing for any other. */
  readonly storedFidelity: () => Fidelity | undefined;
  private readonly targets = new Map<ColumnCodec, Target>();
  private readonly built = new Map<string, unknown>();

  constructor(
    readonly fit: AskedFit,
    model?: FittedModel,
  ) {
    const dataset = hasRows(fit) ? fit : undefined;
    this.model = model ?? createEnsemble(fit.features, fit.samples, dataset);
    this.storedFidelity = () => (model ? undefined : fit.storedFidelity?.());
    this.codec = new TableCodec(fit.transforms);
  }

  /** The fit with its rows. Refuses one that has none. */
  get dataset(): Dataset {
    if (hasRows(this.fit)) return this.fit;
    throw lacking("rows");
  }

  has(capability: Capability): boolean {
    return Boolean(capability === "rows" ? this.model.training : this.model.structure);
  }

  /** What `build` returned the first time that this key was asked for. */
  cached<Built>(key: string, build: () => Built): Built {
    if (!this.built.has(key)) this.built.set(key, build());
    return this.built.get(key) as Built;
  }

  /** `column.target()`, which lists every level, made once. */
  targetOf(column: ColumnCodec): Target {
    if (!this.targets.has(column)) this.targets.set(column, column.target());
    return this.targets.get(column) as Target;
  }

  /** By id: each row's position in the table. */
  get positions(): ReadonlyMap<string, number> {
    return this.cached(
      "positions",
      () => new Map(this.dataset.ids().map((each, row) => [each, row])),
    );
  }

  /** The position in the table of the row with this id. */
  rowOf(id: string): number {
    const { positions } = this;
    const row = positions.get(id);
    if (row !== undefined) return row;
    throw new LoomError(
      `No row has the id ${JSON.stringify(id)}.${didYouMean(id, positions.keys())}`,
    );
  }
}
