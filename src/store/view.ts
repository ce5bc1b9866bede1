import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { LoomError } from "../common/errors.js";
import { pendingCommits } from "./change.js";
import { namesIn } from "./folders.js";
import { holdsIngest, isWithin, ownFiles } from "./ownership/dataset-files.js";
import {
  BOOSTERS,
  CONSENSUS,
  INGEST,
  SAMPLE,
  SAMPLE_FOLDER,
  samplePath,
  SAMPLES,
  type SampleSlot,
} from "./paths.js";

const MAX_ATTEMPTS = 50;

/** A dataset's files as of its last commit, even one that is not yet in place. Never writes. */
export class DatasetView {
  /** By path: where a pending commit has the file, or would have it if it were not removed. */
  private readonly pending = new Map<string, string>();

  constructor(readonly folder: string) {
    for (const { incoming, replace, remove } of pendingCommits(folder)) {
      for (const path of [...replace, ...remove]) this.pending.set(path, join(incoming, path));
    }
  }

  /** Where the content of one of the dataset's files lies. */
  locate(path: string): string {
    return this.pending.get(path) ?? join(this.folder, path);
  }

  has(path: string): boolean {
    return existsSync(this.locate(path));
  }

  /** As `locate`, for paths within a sample's folder. */
  sampleLocator(slot: SampleSlot): (file: string) => string {
    return (file) => this.locate(samplePath(slot, file));
  }

  holdsDataset(): boolean {
    return holdsIngest((path) => this.locate(path));
  }

  /** The dataset's files at or below a path. */
  files(within = ""): string[] {
    const pending = [...this.pending.keys()].filter((path) => isWithin(path, within));
    const paths = new Set([...ownFiles(this.folder, within), ...pending]);
    return [...paths].filter((path) => this.has(path)).sort();
  }

  /** The numbers of the samples that have a folder, finished or not. */
  sampleNumbers(): number[] {
    const pending = [...this.pending.keys()].flatMap((path) => path.split("/")[1] ?? []);
    return [...new Set([...namesIn(join(this.folder, SAMPLES)), ...pending])]
      .flatMap((name) => SAMPLE_FOLDER.exec(name)?.[1] ?? [])
      .map(Number)
      .filter(
        (number) =>
          this.has(samplePath(number, SAMPLE.model)) || this.files(samplePath(number)).length > 0,
      )
      .sort((a, b) => a - b);
  }

  /** Differs after any commit, and after any step of putting one in place. */
  stamp(): string {
    const slots: SampleSlot[] = [...this.sampleNumbers(), CONSENSUS];
    const paths = [
      INGEST.manifest,
      BOOSTERS.manifest,
      ...slots.map((slot) => samplePath(slot, SAMPLE.manifest)),
      ...this.pending.keys(),
    ];
    const states = paths.flatMap((path) => {
      const stats = statSync(this.locate(path), { throwIfNoEntry: false });
      return stats ? [[this.locate(path), stats.ino, stats.mtimeMs]] : [];
    });
    return JSON.stringify([paths, states]);
  }
}

/** Runs `read` until no writer has interfered, so that all it saw belongs to one state. */
export function readConsistently<Result>(
  folder: string,
  read: (view: DatasetView) => Result,
): Result {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const view = new DatasetView(folder);
    const before = view.stamp();
    const isUndisturbed = (): boolean => new DatasetView(folder).stamp() === before;
    try {
      const result = read(view);
      if (isUndisturbed()) return result;
    } catch (error) {
      if (isUndisturbed()) throw error;
    }
  }
  throw new LoomError(`${folder} changes faster than it can be read. Try again in a moment.`);
}
