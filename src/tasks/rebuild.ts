import { join } from "node:path";
import type { TaskControl } from "../common/progress.js";
import { idIndexOf, plainRow, rowEncoder } from "../runner/dataset/encode.js";
import { forEachRow } from "../runner/dataset/pace.js";
import { openRows } from "../runner/dataset/stored-rows.js";
import { writeIngest } from "../runner/dataset/write-ingest.js";
import { readCsv } from "../store/csv.js";
import type { IngestManifest } from "../store/manifest.js";
import { INGEST } from "../store/paths.js";
import type { DatasetWriter } from "../store/writer.js";
import { commitRows } from "./replace-rows.js";

/** The files from which the rest of the ingest folder follows. */
export function sourceFiles({ idsFollow }: IngestManifest): string[] {
  return [INGEST.transforms, INGEST.cells, ...(idsFollow ? [] : [INGEST.rowIds])];
}

export function canRebuild(manifest: IngestManifest, damaged: readonly string[]): boolean {
  return !sourceFiles(manifest).some((file) => damaged.includes(file));
}

/** Encodes the stored cells again. */
export async function rebuildIngest(
  writer: DatasetWriter,
  { idsFollow }: IngestManifest,
  control: TaskControl,
): Promise<IngestManifest> {
  const rows = openRows(writer.folder);
  const { transforms, rowCount } = rows;
  const encode = rowEncoder(transforms);
  const idIndex = idIndexOf(transforms);
  const storedIds = idsFollow ? undefined : readCsv(join(writer.folder, INGEST.rowIds));
  const change = writer.begin();
  const manifest = await writeIngest(change, rows, control, async (sink) => {
    const pass = { ...control, stage: "ingest", rowCount, width: transforms.features.length };
    let position = 0;
    await forEachRow(rows.cellRows(), pass, (cells) => {
      const ids = storedIds?.next().value;
      const row = ids
        ? { id: Number(ids[0]), userId: ids[1], cells }
        : plainRow(cells, position++, idIndex);
      sink.add(encode(row));
    });
    return rows.lineage();
  }).finally(() => storedIds?.return(undefined));
  commitRows(writer.folder, change, manifest);
  return manifest;
}
