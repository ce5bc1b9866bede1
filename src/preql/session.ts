import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import type { Dataset } from "../dataset/dataset.js";
import { createEnsemble } from "../model/predictive/ensemble.js";
import type { Ensemble } from "../model/predictive/types.js";
import { TableCodec } from "../schema/table-codec.js";

/** A dataset opened for questions, with what is built once and serves all of them. */
export class Session {
  readonly codec: TableCodec;
  readonly ensemble: Ensemble;
  private readonly built = new Map<string, unknown>();

  constructor(readonly dataset: Dataset) {
    this.codec = new TableCodec(dataset.transforms);
    this.ensemble = createEnsemble(dataset.features, dataset.samples);
  }

  /** What `build` returned the first time that this key was asked for. */
  cached<Built>(key: string, build: () => Built): Built {
    if (!this.built.has(key)) this.built.set(key, build());
    return this.built.get(key) as Built;
  }

  /** The position in the table of the row with this id. */
  rowOf(id: string): number {
    const positions = this.cached(
      "positions",
      () => new Map(this.dataset.ids().map((each, row) => [each, row])),
    );
    const row = positions.get(id);
    if (row !== undefined) return row;
    throw new LoomError(
      `No row has the id ${JSON.stringify(id)}.${didYouMean(id, positions.keys())}`,
    );
  }
}
