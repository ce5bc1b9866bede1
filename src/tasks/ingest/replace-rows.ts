import { basename, dirname } from "node:path";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { counted } from "../../common/wording.js";
import type { Change } from "../../store/change.js";
import { unlessDamaged } from "../../store/errors.js";
import {
  damagedIngestFiles,
  type IngestManifest,
  readLineage,
  readSampleManifest,
  soundManifest,
  UNKNOWN_EDITS,
} from "../../store/manifest.js";
import {
  BOOSTERS,
  commandName,
  CONSENSUS,
  INGEST,
  SAMPLE,
  samplePath,
  SAMPLES,
  shellWord,
  shownPath,
  storeFolder,
} from "../../store/paths.js";
import { REPLACED_KEPT, setDatasetAside } from "../../store/replaced.js";
import { DatasetView } from "../../store/view.js";
import type { DatasetWriter } from "../../store/writer.js";

export function describeEdits(folder: string, edits: readonly string[]): string {
  const dataset = `The dataset ${JSON.stringify(basename(folder))}`;
  if (edits.includes(UNKNOWN_EDITS))
    return `${dataset} has lost its record of edits, and may have some`;
  return `${dataset} has been edited ${edits.length === 1 ? "once" : `${edits.length} times`}`;
}

/** Throws unless what is to replace the dataset has all of its edits. */
export function refuseToLoseEdits(folder: string, kept: readonly string[] = []): void {
  const view = new DatasetView(folder);
  const { edits } = readLineage(view);
  if (edits.every((edit) => kept.includes(edit))) return;
  const damaged = damagedIngestFiles(view);
  const rescue = damaged.includes(INGEST.cells)
    ? ` Its cells are damaged, but \`loom export-rows ${shellWord(shownPath(view.locate(INGEST.rows)))}\` gives the modelled columns as edited.`
    : ` \`loom ingest ${commandName(folder)}\` rebuilds it from its own cells.`;
  throw new LoomError(
    `${describeEdits(folder, edits)}, and new rows would discard those edits.${damaged.length > 0 ? rescue : ""} ` +
      "Choose another name, or pass --discard-edits (discardEdits in the library).",
  );
}

/** Sets the dataset aside, and ends a sentence by saying how to get it back. */
export function keepFormer(writer: DatasetWriter): string {
  const { folder } = writer;
  const kept = shownPath(setDatasetAside(writer));
  const name = dirname(folder) === storeFolder() ? commandName(folder) : shellWord(folder);
  return `is kept in ${kept}, among the last ${REPLACED_KEPT}. To get it back, run \`loom copy ${shellWord(kept)} ${name}\`.`;
}

/**
 * Commits a new ingest folder. Samples that were fitted to other rows go in the same instant, once
 * they are set aside, as are edits that the new rows lack.
 */
export function commitRows(writer: DatasetWriter, change: Change, next: IngestManifest): void {
  const view = new DatasetView(writer.folder);
  const name = basename(writer.folder);
  const numbers = view.sampleNumbers();
  // Samples know their rows too, which saves them when the manifest is what is being rebuilt.
  const fitsRows = (number: number): boolean =>
    unlessDamaged(() => readSampleManifest(view, number))?.ingest === next.digest;
  const isOutdated = soundManifest(view)?.digest !== next.digest && !numbers.some(fitsRows);
  const finished = numbers.filter((number) => view.has(samplePath(number, SAMPLE.model)));
  let notice: string | undefined;
  if (isOutdated && finished.length > 0) {
    const samples = counted(finished.length, "sample");
    notice = `The rows or the schema of ${name} changed. Its former fit, of ${samples}, ${keepFormer(writer)}`;
  } else if (
    readLineage(view).edits.some(
      (edit) => !next.edits.includes(edit) && (isOutdated || edit !== UNKNOWN_EDITS),
    )
  ) {
    notice = `The edited ${name} ${keepFormer(writer)}`;
  } else if (view.has(INGEST.cells) && damagedIngestFiles(view).includes(INGEST.cells)) {
    notice = `Its ${INGEST.cells} is not as loom wrote it, so the former ${name} ${keepFormer(writer)}`;
  }
  if (isOutdated) for (const stage of [SAMPLES, CONSENSUS, BOOSTERS.folder]) change.remove(stage);
  change.commit();
  if (notice) log.warn(notice);
}
