import { refuseUnknown } from "../common/options.js";
import type { Dataset } from "../dataset/dataset.js";
import type { Edit } from "../dataset/edit/edits.js";
import type { EditOptions } from "../dataset/edit/inputs.js";
import { createModel, type Model as Questions } from "../preql/model.js";
import { openDataset, type OpenDatasetOptions } from "../runner/stored/open.js";
import type { EmptyOptions } from "./edit/empty.js";
import type { SaveOptions } from "./save.js";

/** A fitted model. It holds what it needs, whatever happens to the store later. */
export interface Model extends Questions {
  /** Stores the rows and samples under `name`, in place of any dataset of that name. */
  save(name: string, options?: SaveOptions): Promise<void>;
  /**
   * Changes cells, rows or columns without refitting: all of the edits, or none. The store is left
   * alone until `save`. `await model.edit({ op: "appendRows", rows: "more.csv" })`.
   */
  edit(edits: Edit | readonly Edit[], options?: EditOptions): Promise<void>;
}

export function modelOf(first: Dataset, store?: string): Model {
  let dataset = first;
  // Changes take turns, so that none is lost when a caller does not wait for the one before.
  let latest: Promise<unknown> = Promise.resolve();
  const inTurn = (change: () => Promise<void>): Promise<void> => {
    const done = latest.then(change);
    latest = done.catch(() => undefined);
    return done;
  };
  return Object.assign(
    createModel(() => dataset),
    {
      save: (name: string, options: SaveOptions = {}) =>
        inTurn(async () => {
          const { saveDataset } = await import("./save.js");
          await saveDataset(dataset, name, { store, ...options });
          dataset = { ...dataset, name };
        }),
      edit: (edits: Edit | readonly Edit[], options?: EditOptions) =>
        inTurn(async () => {
          const { editDataset } = await import("./edit/in-memory.js");
          dataset = await editDataset(dataset, edits, options);
        }),
    },
  );
}

/**
 * Opens a fitted dataset, by its name in the store or by the path of its folder:
 * `const model = await query("penguins")`.
 */
export async function query(name: string, options: OpenDatasetOptions = {}): Promise<Model> {
  refuseUnknown(options, ["store", "consensus"]);
  return modelOf(openDataset(name, options), options.store);
}

/** A model of a table that has no rows yet, for `edit` to fill. */
export async function emptyModel(options: EmptyOptions = {}): Promise<Model> {
  refuseUnknown(options, ["schema", "samples"]);
  const { emptyDataset } = await import("./edit/empty.js");
  return modelOf(await emptyDataset(options));
}
