import { createReadStream, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { log } from "../../common/log.js";
import type { TaskControl } from "../../common/progress.js";
import { openRows } from "../../runner/stored/stored-rows.js";
import { writeIngest } from "../../runner/stored/write-ingest.js";
import type { ColumnSpec } from "../../schema/codebook/codebook.js";
import type { Transforms } from "../../schema/transforms.js";
import { readCsv } from "../../store/csv.js";
import { unlessDamaged } from "../../store/errors.js";
import {
  checksumsOf,
  damagedIngestFiles,
  type IngestManifest,
  readLineage,
  UNKNOWN_EDITS,
} from "../../store/manifest.js";
import { datasetFolder, INGEST } from "../../store/paths.js";
import { sha256 } from "../../store/tokens.js";
import { DatasetView } from "../../store/view.js";
import { type DatasetWriter, withWriter } from "../../store/writer.js";
import { pickReadOptions } from "../../table/read-options.js";
import { defaultDatasetName } from "./dataset-name.js";
import { encodeTable } from "./encode-table.js";
import { type OpenedRows, openSource, type RowsOptions, surveySource } from "./load-rows.js";
import { rebuildIngest } from "./rebuild.js";
import { commitRows, describeEdits, refuseToLoseEdits } from "./replace-rows.js";
import { SpillingRepeatFinder } from "./spilled-repeats.js";

export interface TransformTaskOptions extends RowsOptions {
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

/** Transforms for edited cells whose own are lost. Columns that the edits added are guessed. */
async function surveyStoredCells(
  folder: string,
  { table: given, survey }: OpenedRows,
  control: TaskControl,
): Promise<Transforms> {
  const [columns, ...rows] = readCsv(join(folder, INGEST.cells));
  const batch = {
    source: join(folder, INGEST.cells),
    unit: "row" as const,
    rows,
    lines: rows.map((_, row) => row + 1),
  };
  const table = { ...given, columns, notes: [], batches: () => Readable.from([batch]) };
  const listed = new Map(survey.codebook?.columns.map((spec) => [spec.name, spec]));
  const isUnused = (name: string): boolean =>
    survey.codebook?.others === "unused" && given.columns.includes(name);
  const specs = columns.map(
    (name): ColumnSpec => listed.get(name) ?? { name, ...(isUnused(name) && { type: "unused" }) },
  );
  const codebook = { ...survey.codebook, columns: specs, others: "guess" as const };
  return (await surveySource({ table, survey: { ...survey, codebook } }, control)).transforms;
}

/** Whether the dataset was made from this source, and is whole or could be mended from within. */
async function keepIfFresh(
  writer: DatasetWriter,
  opened: OpenedRows,
  source: string | undefined,
  options: TransformTaskOptions,
): Promise<boolean> {
  const { folder } = writer;
  const view = new DatasetView(folder);
  const { source: formerSource, edits } = readLineage(view);
  const isEdited = edits.length > 0;
  if (source === undefined || source !== formerSource || (isEdited && options.discardEdits))
    return false;
  const damaged = damagedIngestFiles(view);
  const lacksTransforms = damaged.includes(INGEST.transforms);
  if (damaged.includes(INGEST.cells) || (lacksTransforms && !isEdited)) return false;
  if (damaged.length > 0) {
    await rebuildIngest(
      writer,
      options,
      lacksTransforms ? await surveyStoredCells(folder, opened, options) : undefined,
    );
  }
  if (isEdited)
    log.warn(`${describeEdits(folder, edits)}. The edits are kept; --discard-edits drops them.`);
  return true;
}

/** Whether the staged cells and ids are those that are stored, so that no edit can be lost. */
function hasSameCells(folder: string, { files }: IngestManifest): boolean {
  const paths = [INGEST.cells, INGEST.rowIds];
  const stored = unlessDamaged(() => checksumsOf((path) => join(folder, path), paths));
  return paths.every((path) => stored?.[path] === files[path]);
}

/**
 * Makes a dataset from a table. It ingests the rows in the same pass, so that a bad cell is found
 * while the dataset's former state still stands.
 */
export async function transform(options: TransformTaskOptions): Promise<TransformResult> {
  const name = options.name ?? defaultDatasetName(options.rows);
  const folder = datasetFolder(name, options.store);
  const opened = await openSource(options);
  const source = await sourceDigest(opened, options);
  return withWriter(folder, { command: "transform" }, async (writer) => {
    if (await keepIfFresh(writer, opened, source, options)) {
      const { transforms, rowCount } = openRows(folder);
      return { name, folder, transforms, rowCount, skipped: true };
    }
    // Edits that are only suspected are judged by the cells, once those are staged.
    if (!options.discardEdits) refuseToLoseEdits(folder, [UNKNOWN_EDITS]);
    const surveyed = await surveySource(opened, options);
    const { transforms, rowCount } = surveyed;
    const change = writer.begin();
    const manifest = await writeIngest(change, surveyed, options, async (sink) => {
      const repeats = new SpillingRepeatFinder(dirname(change.root));
      const lines = await encodeTable(surveyed, sink, repeats, options);
      return { source, edits: [], nextRowId: rowCount, lines };
    });
    if (!options.discardEdits && !hasSameCells(folder, manifest)) refuseToLoseEdits(folder);
    commitRows(writer, change, manifest);
    return { name, folder, transforms, rowCount, skipped: false };
  });
}
