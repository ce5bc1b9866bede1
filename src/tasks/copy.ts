import { constants, cpSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { LoomError } from "../common/errors.js";
import { findDatasetToRead } from "../store/catalog.js";
import { namesIn } from "../store/change.js";
import { readIngestManifest } from "../store/manifest.js";
import { CONSENSUS, datasetFolder, INGEST, QUERY, samplePath, SAMPLES } from "../store/paths.js";
import { DatasetView, readConsistently } from "../store/view.js";
import { withWriter } from "../store/writer.js";
import { editsAtRisk, formerManifest } from "./replace-rows.js";

/**
 * Copies one state of a dataset, logs included, in place of whatever `target` holds. Each is a name
 * in the store or the path of a folder.
 */
export async function copyDataset(
  source: string,
  target: string,
  { discardEdits = false } = {},
): Promise<void> {
  const from = findDatasetToRead(source);
  const isPath = basename(target) !== target;
  const folder = isPath
    ? datasetFolder(basename(target), dirname(resolve(target)))
    : datasetFolder(target);
  if (folder === from) return;
  const hasOtherFiles = namesIn(folder).some((name) => !name.startsWith("."));
  if (hasOtherFiles && !new DatasetView(folder).has(INGEST.folder)) {
    throw new LoomError(`${folder} holds files, but no dataset. Choose a new or empty folder.`);
  }
  await withWriter(folder, { command: "copy" }, (writer) => {
    const edits = formerManifest(folder)?.edits ?? [];
    const change = writer.begin();
    const present = readConsistently(from, (view) => {
      const known = new Set(readIngestManifest(view)?.edits);
      if (!discardEdits && !edits.every((edit) => known.has(edit)))
        throw editsAtRisk(folder, edits);
      rmSync(change.root, { recursive: true, force: true });
      const samples = view.sampleNumbers().map((number) => samplePath(number));
      const paths = [INGEST.folder, QUERY.config, CONSENSUS, ...samples].filter((path) =>
        view.has(path),
      );
      for (const path of paths) {
        cpSync(view.locate(path), join(change.root, path), {
          recursive: true,
          mode: constants.COPYFILE_FICLONE,
        });
      }
      return paths;
    });
    for (const part of [INGEST.folder, QUERY.config, CONSENSUS, SAMPLES]) {
      if (present.some((path) => path.startsWith(part))) change.stage(part);
      else change.remove(part);
    }
    change.commit();
  });
}
