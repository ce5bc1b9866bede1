import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import type { IngestedRows } from "../dataset/dataset.js";
import { Context } from "../preql/context.js";
import { measureFidelity } from "../preql/fidelity/fidelity.js";
import { Session } from "../preql/session.js";
import { FidelityFile } from "../runner/stored/fidelity-file.js";
import { finishedSamples, openDataset } from "../runner/stored/open.js";
import { Change } from "../store/change.js";
import { withPinsClosed } from "../store/input.js";
import { readIngestManifest } from "../store/manifest.js";
import { QUERY } from "../store/paths.js";
import { DatasetView } from "../store/view.js";
import type { DatasetWriter } from "../store/writer.js";

/** The file for the dataset in a folder; undefined where nothing can be stored. */
function fileFor(folder: string): FidelityFile | undefined {
  const view = new DatasetView(folder);
  const samples = finishedSamples(view, readIngestManifest(view)?.digest ?? "");
  const file = new FidelityFile(view, samples);
  return samples.length > 0 && file.canBeSealed ? file : undefined;
}

/**
 * Adds to a change the comparison of the samples in `folder` with their rows, which the caller has
 * read already. By default they are those that the change brings.
 */
export function stageFidelity(change: Change, { table }: IngestedRows, folder = change.root): void {
  const path = change.stage(QUERY.fidelity);
  const file = fileFor(folder);
  if (!file) return;
  // The caller's own rows outlive this, so whatever reading them pins must not be closed.
  const rows = table();
  withPinsClosed(() => {
    const session = new Session({ ...openDataset(folder), table: () => rows });
    file.write(path, measureFidelity(new Context(session, undefined, {})));
  });
}

/**
 * For samples that are in place, unless it is stored already. They stand whatever happens here, and
 * readers can do without the file, so a failure is no failure of the task.
 */
export function recordFidelity(writer: DatasetWriter, rows: IngestedRows): void {
  try {
    const file = fileFor(writer.folder);
    if (!file || file.read()) return;
    const change = writer.begin();
    stageFidelity(change, rows, writer.folder);
    change.commit();
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
    log.warn(`The comparison of the model with its table was not stored. ${error.message}`);
  }
}
