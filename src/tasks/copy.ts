import { constants, cpSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { hasRows } from "../preql/session.js";
import { openFit } from "../runner/stored/open-fit.js";
import { findDatasetToRead, namesModelFile } from "../store/catalog.js";
import { namesIn } from "../store/folders.js";
import { readIngestManifest, readLineage, soundManifest } from "../store/manifest.js";
import { realPathOf } from "../store/ownership/named-files.js";
import { BOOSTERS, CONSENSUS, datasetFolder, INGEST, QUERY, SAMPLES } from "../store/paths.js";
import { REPLACED } from "../store/replaced.js";
import { DatasetView, readConsistently } from "../store/view.js";
import { withWriter } from "../store/writer.js";
import { keepFormer, refuseToLoseEdits } from "./ingest/replace-rows.js";
import { saveDataset } from "./save.js";

/**
 * Copies one state of a dataset, logs included, in place of whatever `target` holds. Each is a name
 * in the store or the path of a folder, and the source may be a model file.
 */
export async function copyDataset(
  source: string,
  target: string,
  { discardEdits = false } = {},
): Promise<void> {
  const from = namesModelFile(source) ? source : findDatasetToRead(source);
  const isPath = basename(target) !== target;
  const folder = isPath
    ? datasetFolder(basename(target), dirname(resolve(target)))
    : datasetFolder(target);
  if (realPathOf(folder) === realPathOf(from)) return;
  const hasOtherFiles = namesIn(folder).some((name) => !name.startsWith("."));
  if (hasOtherFiles && !new DatasetView(folder).holdsDataset()) {
    throw new LoomError(`${folder} holds files, but no dataset. Choose a new or empty folder.`);
  }
  if (namesModelFile(source)) {
    const fit = await openFit(source);
    if (!hasRows(fit))
      throw new LoomError(
        `${source} has no rows, and a dataset needs them. Export it with --with-rows.`,
      );
    return saveDataset(fit, basename(folder), { store: dirname(folder), discardEdits });
  }
  await withWriter(folder, { command: "copy" }, (writer) => {
    const change = writer.begin();
    // Taking a replaced fit back sets the present one aside in its turn.
    const isRestoring = dirname(realPathOf(from)) === join(realPathOf(folder), REPLACED);
    const next = readConsistently(from, (view) => {
      if (!discardEdits && !isRestoring) refuseToLoseEdits(folder, readIngestManifest(view)?.edits);
      rmSync(change.root, { recursive: true, force: true });
      for (const path of view.files().filter((file) => file !== QUERY.log)) {
        cpSync(view.locate(path), join(change.root, path), {
          dereference: true,
          mode: constants.COPYFILE_FICLONE,
        });
      }
      return { ...readLineage(view), digest: soundManifest(view)?.digest };
    });
    for (const part of [
      INGEST.folder,
      QUERY.config,
      QUERY.fidelity,
      CONSENSUS,
      BOOSTERS.folder,
      SAMPLES,
    ])
      change.stage(part);
    const former = new DatasetView(folder);
    const { source: formerSource, edits } = readLineage(former);
    const isRelated =
      next.digest === soundManifest(former)?.digest ||
      (next.source === formerSource && next.edits.length > 0);
    const losesEdits = edits.some((edit) => !next.edits.includes(edit));
    if (isRestoring || losesEdits || (!isRelated && former.sampleNumbers().length > 0))
      log.info(`The fit that ${basename(folder)} had ${keepFormer(writer)}`);
    change.commit();
  });
}
