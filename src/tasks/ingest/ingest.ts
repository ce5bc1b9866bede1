import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { openRows } from "../../runner/stored/stored-rows.js";
import { findDataset } from "../../store/catalog.js";
import { checkFormat, damagedIngestFiles } from "../../store/manifest.js";
import { readConsistently } from "../../store/view.js";
import { withWriter } from "../../store/writer.js";
import { checkRebuildable, rebuildIngest } from "./rebuild.js";
import type { TransformTaskOptions } from "./transform.js";

export interface IngestTaskOptions extends Omit<Partial<TransformTaskOptions>, "idColumn"> {
  name: string;
  /** With `rows`: the column that holds the rows' ids. */
  idField?: string;
}

export interface IngestResult {
  folder: string;
  /** Identifies the features and their values. */
  digest: string;
  rowCount: number;
  /** Everything was already there, and whole. */
  skipped: boolean;
}

/** Throws if the damage is beyond mending. */
function isDamaged(folder: string): boolean {
  return readConsistently(folder, (view) => {
    checkFormat(view);
    const damaged = damagedIngestFiles(view);
    checkRebuildable(folder, damaged);
    return damaged.length > 0;
  });
}

/** Takes no lock unless there is work, so that many `infer-one` processes can call it at once. */
async function mend(folder: string, options: IngestTaskOptions): Promise<boolean> {
  if (!isDamaged(folder)) return false;
  return withWriter(folder, { command: "ingest" }, async (writer) => {
    if (!isDamaged(folder)) return false;
    log.warn(`Some files in ${join(folder, "ingest")} are missing or damaged. Rebuilding them.`);
    await rebuildIngest(writer, options);
    return true;
  });
}

/**
 * Makes sure that a dataset's encoded rows are there and whole. With `rows`, it makes the dataset
 * from them and from a schema.json, which gives each column's feature model.
 */
export async function ingest(options: IngestTaskOptions): Promise<IngestResult> {
  const { name, store, rows, schema, idField } = options;
  if (rows === undefined && (schema !== undefined || idField !== undefined)) {
    throw new LoomError("--schema and --id-field describe a table: name it with --rows.");
  }
  let skipped;
  if (rows === undefined) {
    skipped = !(await mend(findDataset(name, store), options));
  } else {
    const { transform } = await import("./transform.js");
    ({ skipped } = await transform({ ...options, rows, idColumn: idField }));
  }
  const folder = findDataset(name, store);
  const { digest, rowCount } = openRows(folder);
  return { folder, digest, rowCount, skipped };
}
