import { basename } from "node:path";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import type { Change } from "../store/change.js";
import { DamagedFileError } from "../store/errors.js";
import { type IngestManifest, readIngestManifest, readSampleManifest } from "../store/manifest.js";
import { CONSENSUS, SAMPLES } from "../store/paths.js";
import { DatasetView } from "../store/view.js";

function unlessDamaged<Content>(read: () => Content): Content | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamagedFileError) return undefined;
    throw error;
  }
}

/** The manifest of a dataset whose rows are about to be replaced, if it has one that can be read. */
export function formerManifest(folder: string): IngestManifest | undefined {
  return unlessDamaged(() => readIngestManifest(new DatasetView(folder)));
}

export function describeEdits(folder: string, { length }: readonly string[]): string {
  const times = length === 1 ? "once" : `${length} times`;
  return `The dataset ${JSON.stringify(basename(folder))} has been edited ${times}`;
}

export function editsAtRisk(folder: string, edits: readonly string[]): LoomError {
  return new LoomError(
    `${describeEdits(folder, edits)}, and new rows would discard those edits. Choose another ` +
      "name, or pass --discard-edits (discardEdits in the library).",
  );
}

/** Commits a new ingest folder. Samples that were fitted to other rows go in the same instant. */
export function commitRows(folder: string, change: Change, { digest }: IngestManifest): void {
  const view = new DatasetView(folder);
  const numbers = view.sampleNumbers();
  // Samples know their rows too, which saves them when the manifest is what is being rebuilt.
  const fitsRows = (number: number): boolean =>
    unlessDamaged(() => readSampleManifest(view, number))?.ingest === digest;
  const isOutdated = formerManifest(folder)?.digest !== digest && !numbers.some(fitsRows);
  if (isOutdated) for (const stage of [SAMPLES, CONSENSUS]) change.remove(stage);
  change.commit();
  if (isOutdated && numbers.length > 0) {
    log.warn(`The rows or the schema of ${basename(folder)} changed, so its samples are removed.`);
  }
}
