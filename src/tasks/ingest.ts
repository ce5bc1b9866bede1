import { join } from "node:path";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { openRows } from "../runner/dataset/stored-rows.js";
import { findDataset } from "../store/catalog.js";
import { DamagedFileError } from "../store/errors.js";
import {
  checkFormat,
  damagedIngestFiles,
  type IngestManifest,
  readIngestManifest,
} from "../store/manifest.js";
import { readConsistently } from "../store/view.js";
import { withWriter } from "../store/writer.js";
import { rebuildIngest, sourceFiles } from "./rebuild.js";
import type { TransformOptions } from "./transform.js";

export interface IngestOptions extends Omit<Partial<TransformOptions>, "idColumn"> {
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

/** The manifest of a dataset that has damaged files, if they can be rebuilt. */
function findDamage(folder: string): IngestManifest | undefined {
  return readConsistently(folder, (view) => {
    checkFormat(view);
    const manifest = readIngestManifest(view);
    if (!manifest) return undefined;
    const damaged = damagedIngestFiles(folder, manifest);
    const lost = sourceFiles(manifest).find((file) => damaged.includes(file));
    if (lost)
      throw new DamagedFileError(join(folder, lost), "it is not as it was written", "transform");
    return damaged.length > 0 ? manifest : undefined;
  });
}

/** Takes no lock unless there is work, so that many `infer-one` processes can call it at once. */
async function mend(folder: string, options: IngestOptions): Promise<boolean> {
  if (!findDamage(folder)) return false;
  return withWriter(folder, { command: "ingest" }, async (writer) => {
    const manifest = findDamage(folder);
    if (!manifest) return false;
    log.warn(`Some files in ${join(folder, "ingest")} are missing or damaged. Rebuilding them.`);
    await rebuildIngest(writer, manifest, options);
    return true;
  });
}

/**
 * Makes sure that a dataset's encoded rows are there and whole. With `rows`, it makes the dataset
 * from them and from a schema.json, which gives each column's feature model.
 */
export async function ingest(options: IngestOptions): Promise<IngestResult> {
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
