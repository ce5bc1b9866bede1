import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import type { DatasetListing } from "../dataset/dataset.js";
import { finishedSamples } from "../runner/stored/open.js";
import { storedRowsOf } from "../runner/stored/stored-rows.js";
import { lastWritten, listDatasets } from "../store/catalog.js";
import { readIngestManifest } from "../store/manifest.js";
import { datasetFolder } from "../store/paths.js";
import { readConsistently } from "../store/view.js";

type Counts = Omit<DatasetListing, "name" | "written">;

function countsOf(folder: string): Counts {
  try {
    return readConsistently(folder, (view) => {
      const { transforms, rowCount, digest } = storedRowsOf(view);
      return {
        rows: rowCount,
        columns: transforms.columns.filter(({ coding }) => coding).length,
        samples: finishedSamples(view, digest).length,
        edits: readIngestManifest(view)?.edits.length ?? 0,
      };
    });
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
    log.warn(error.message);
    return { rows: null, columns: null, samples: null, edits: null };
  }
}

/** The store's datasets, by name. */
export function list({ store }: { store?: string } = {}): DatasetListing[] {
  return listDatasets(store).map((name) => {
    const folder = datasetFolder(name, store);
    const written = new Date(lastWritten(folder)).toISOString().replace(/\.\d+Z$/, "Z");
    return { name, ...countsOf(folder), written };
  });
}
