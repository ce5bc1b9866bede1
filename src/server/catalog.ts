import { basename, dirname } from "node:path";
import { didYouMean } from "../common/nearest.js";
import { findDatasetToRead, listDatasets, listModelFiles } from "../store/catalog.js";
import { datasetFolder, storeFolder } from "../store/paths.js";
import { Refusal } from "./limits.js";

/** The datasets that a server offers: a whole store, or the one that it was started on. */
export class Catalog {
  readonly store: string;
  readonly only?: string;

  constructor(store?: string, dataset?: string) {
    const folder = dataset === undefined ? undefined : findDatasetToRead(dataset, store);
    this.store = folder ? dirname(folder) : storeFolder(store);
    this.only = folder && basename(folder);
  }

  /** A name is only ever compared with those on offer, so it cannot lead out of the store. */
  folderOf(name: string): string {
    const names = [...listDatasets(this.store), ...listModelFiles(this.store)].filter(
      (each) => each === (this.only ?? each),
    );
    if (names.includes(name)) return datasetFolder(name, this.store);
    throw new Refusal(
      404,
      `There is no dataset ${JSON.stringify(name)}.${didYouMean(name, names)}`,
    );
  }
}
