import { createReadStream, statSync } from "node:fs";
import { dirname } from "node:path";
import { log } from "../common/log.js";
import { encodeTable } from "../runner/dataset/encode-table.js";
import { openRows } from "../runner/dataset/stored-rows.js";
import { writeIngest } from "../runner/dataset/write-ingest.js";
import type { Transforms } from "../schema/transforms.js";
import { damagedIngestFiles } from "../store/manifest.js";
import { datasetFolder } from "../store/paths.js";
import { sha256 } from "../store/tokens.js";
import { type DatasetWriter, withWriter } from "../store/writer.js";
import { pickReadOptions } from "../table/read-options.js";
import { defaultDatasetName } from "./dataset-name.js";
import { canRebuild, rebuildIngest } from "./rebuild.js";
import { type OpenedRows, openSource, type RowsOptions, surveySource } from "./load-rows.js";
import { commitRows, describeEdits, editsAtRisk, formerManifest } from "./replace-rows.js";

export interface TransformOptions extends RowsOptions {
  /** By default the rows file's base name, or its folder's name when that is `rows` or `data`. */
  name?: string;
  /** The folder that holds datasets. By default $LOOM_STORE, else ./data. */
  store?: string;
  /** Replaces the rows of a dataset even if they have been edited. */
  discardEdits?: boolean;
}

export interface TransformResult {
  name: string;
  folder: string;
  transforms: Transforms;
  rowCount: number;
  /** The dataset was already made from this schema and these rows. */
  skipped: boolean;
}

/** Depends on what the files hold, not on where they are. Pipes and memory have none. */
async function sourceDigest(
  { table, survey }: OpenedRows,
  options: RowsOptions,
): Promise<string | undefined> {
  const { files } = table;
  if (files.length === 0 || !files.every((path) => statSync(path).isFile())) return undefined;
  const digestOf = async (path: string): Promise<string> => {
    const hash = sha256();
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    return hash.digest("hex");
  };
  const { schema } = options;
  const codebook =
    typeof schema === "string" && statSync(schema, { throwIfNoEntry: false })?.isFile()
      ? await digestOf(schema)
      : survey.codebook;
  const parts: unknown[] = [{ ...survey, codebook }, pickReadOptions(options)];
  for (const path of files) parts.push(await digestOf(path));
  return sha256().update(JSON.stringify(parts)).digest("hex");
}

/** Whether the dataset was made from this source, and is whole or could be mended from within. */
async function keepIfFresh(
  writer: DatasetWriter,
  source: string | undefined,
  options: TransformOptions,
): Promise<boolean> {
  const former = formerManifest(writer.folder);
  if (!former || (former.edits.length > 0 && options.discardEdits)) return false;
  if (source !== undefined && source === former.source) {
    const damaged = damagedIngestFiles(writer.folder, former);
    if (canRebuild(former, damaged)) {
      if (damaged.length > 0) await rebuildIngest(writer, former, options);
      if (former.edits.length > 0) {
        log.warn(
          `${describeEdits(writer.folder, former.edits)}. The edits are kept; --discard-edits drops them.`,
        );
      }
      return true;
    }
  }
  if (former.edits.length > 0) throw editsAtRisk(writer.folder, former.edits);
  return false;
}

/**
 * Makes a dataset from a table. It ingests the rows in the same pass, so that a bad cell is found
 * while the dataset's former state still stands.
 */
export async function transform(options: TransformOptions): Promise<TransformResult> {
  const name = options.name ?? defaultDatasetName(options.rows);
  const folder = datasetFolder(name, options.store);
  const opened = await openSource(options);
  const source = await sourceDigest(opened, options);
  return withWriter(folder, { command: "transform" }, async (writer) => {
    if (await keepIfFresh(writer, source, options)) {
      const { transforms, rowCount } = openRows(folder);
      return { name, folder, transforms, rowCount, skipped: true };
    }
    const surveyed = await surveySource(opened, options);
    const { transforms, rowCount } = surveyed;
    const change = writer.begin();
    const manifest = await writeIngest(change, surveyed, options, async (sink) => {
      await encodeTable(surveyed, sink, dirname(change.root), options);
      return { source, edits: [], nextRowId: rowCount };
    });
    commitRows(folder, change, manifest);
    return { name, folder, transforms, rowCount, skipped: false };
  });
}
