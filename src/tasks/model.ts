import { createModel, type Model as Questions } from "../preql/model.js";
import type { Dataset } from "../runner/dataset/dataset.js";
import { openDataset, type OpenOptions } from "../runner/dataset/open.js";
import type { SaveOptions } from "./save.js";

/** A fitted model. It holds what it needs, whatever happens to the store later. */
export interface Model extends Questions {
  /** Stores the rows and samples under `name`, in place of any dataset of that name. */
  save(name: string, options?: SaveOptions): Promise<void>;
}

export function modelOf(first: Dataset, store?: string): Model {
  let dataset = first;
  return Object.assign(
    createModel(() => dataset),
    {
      async save(name: string, options: SaveOptions = {}) {
        const { saveDataset } = await import("./save.js");
        await saveDataset(dataset, name, { store, ...options });
        dataset = { ...dataset, name };
      },
    },
  );
}

/**
 * Opens a fitted dataset, by its name in the store or by the path of its folder:
 * `const model = await query("penguins")`.
 */
export async function query(name: string, options: OpenOptions = {}): Promise<Model> {
  return modelOf(openDataset(name, options), options.store);
}
