import { join } from "node:path";
import type { TaskControl } from "../common/progress.js";
import { rowEncoder } from "../runner/dataset/encode.js";
import { forEachRow } from "../runner/dataset/pace.js";
import { openRows } from "../runner/dataset/stored-rows.js";
import { writeIngest } from "../runner/dataset/write-ingest.js";
import { readCsv } from "../store/csv.js";
import type { IngestManifest } from "../store/manifest.js";
import { INGEST } from "../store/paths.js";
import type { DatasetWriter } from "../store/writer.js";
import { commitRows } from "./replace-rows.js";

/** The files from which the rest of the ingest folder follows. Edits leave gaps in the row ids. */
export function sourceFiles({ edits }: IngestManifest): string[] {
  return [INGEST.transforms, INGEST.cells, ...(edits.length > 0 ? [INGEST.rowIds] : [])];
}

export function canRebuild(manifest: IngestManifest, damaged: readonly string[]): boolean {
  return !sourceFiles(manifest).some((file) => damaged.includes(file));
}

/** Encodes the stored cells again. */
export async function rebuildIngest(
  writer: DatasetWriter,
  { edits }: IngestManifest,
  control: TaskControl,
): Promise<IngestManifest> {
  const rows = openRows(writer.folder);
  const { transforms, rowCount } = rows;
  const encode = rowEncoder(transforms);
  const idIndex = transforms.columns.findIndex(({ name }) => name === transforms.idColumn);
  const storedIds = edits.length > 0 ? readCsv(join(writer.folder, INGEST.rowIds)) : undefined;
  const change = writer.begin();
  const manifest = await writeIngest(change, transforms, control, async (sink) => {
    const pass = { ...control, stage: "ingest", rowCount, width: transforms.features.length };
    let position = 0;
    await forEachRow(rows.cellRows(), pass, (cells) => {
      const [id, userId] = storedIds?.next().value ?? [position, cells[idIndex] ?? `${position}`];
      sink.add(encode({ id: Number(id), userId, cells }));
      position++;
    });
    return rows.lineage();
  }).finally(() => storedIds?.return(undefined));
  commitRows(writer.folder, change, manifest);
  return manifest;
}
