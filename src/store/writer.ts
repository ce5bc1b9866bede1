import { existsSync } from "node:fs";
import { join } from "node:path";
import { Change, COMMITS, recoverChanges, STAGING } from "./change.js";
import { whileWriting } from "./errors.js";
import { Lock, LOCKS, scopeOf, WHOLE_DATASET } from "./lock.js";
import { checkFormat } from "./manifest.js";
import { claimFolder, removeEmptyFolders, sweepPartialFiles } from "./ownership/dataset-files.js";
import { samplePath, SAMPLES } from "./paths.js";
import { DatasetView } from "./view.js";

export interface WriterOptions {
  /** What a second writer is told is under way, such as "infer". */
  command: string;
  /** Locks this sample alone, so that other processes can work on other samples. */
  sample?: number;
}

export interface DatasetWriter {
  readonly folder: string;
  /** Starts a change. One that is not committed when the writer ends is abandoned. */
  begin(): Change;
}

/** Clears up after dead writers, and makes sure that the folder is loom's to write. */
function recover(folder: string, scope: string): void {
  const isOurs = (other: string): boolean => scope === WHOLE_DATASET || other === scope;
  recoverChanges(folder, isOurs);
  claimFolder(folder);
  for (const number of new DatasetView(folder).sampleNumbers()) {
    if (isOurs(scopeOf(number))) sweepPartialFiles(join(folder, samplePath(number)));
  }
}

/** Runs `task` as the only writer of a dataset, or of one of its samples. */
export async function withWriter<Result>(
  folder: string,
  { command, sample }: WriterOptions,
  task: (writer: DatasetWriter) => Result | Promise<Result>,
): Promise<Result> {
  checkFormat(new DatasetView(folder));
  const scope = scopeOf(sample);
  const lock = await Lock.acquire(folder, scope, command);
  if (scope !== WHOLE_DATASET && existsSync(join(folder, COMMITS, WHOLE_DATASET))) {
    lock.release();
    await withWriter(folder, { command }, () => undefined);
    return withWriter(folder, { command, sample }, task);
  }
  const changes: Change[] = [];
  try {
    whileWriting(folder, () => recover(folder, scope));
    return await task({
      folder,
      begin() {
        changes.push(new Change(folder, scope, () => lock.assertHeld()));
        return changes[changes.length - 1];
      },
    });
  } finally {
    for (const change of changes) change.abandon();
    // Writers of other samples may be about to use these folders.
    if (scope === WHOLE_DATASET) removeEmptyFolders(folder, [STAGING, COMMITS, SAMPLES]);
    lock.release();
    // A task that failed before it made anything leaves no dataset behind.
    removeEmptyFolders(folder, [LOCKS, ""]);
  }
}
