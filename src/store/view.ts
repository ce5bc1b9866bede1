import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { LoomError } from "../common/errors.js";
import { namesIn, type PendingCommit, pendingCommits } from "./change.js";
import { CONSENSUS, INGEST, SAMPLE, samplePath, SAMPLES, type SampleSlot } from "./paths.js";

const MAX_ATTEMPTS = 50;

const isWithin = (path: string, entry: string): boolean =>
  path === entry || path.startsWith(`${entry}/`);

/** A dataset's files as of its last commit, even one that is not yet in place. Never writes. */
export class DatasetView {
  private readonly commits: PendingCommit[];

  constructor(readonly folder: string) {
    this.commits = pendingCommits(folder);
  }

  /** Where the content of a path within the dataset lies. */
  locate(path: string): string {
    for (const { incoming, replace, remove } of this.commits) {
      const isIncoming = (entry: string): boolean =>
        isWithin(path, entry) && existsSync(join(incoming, entry));
      if (replace.some(isIncoming) || remove.some((entry) => isWithin(path, entry))) {
        return join(incoming, path);
      }
    }
    return join(this.folder, path);
  }

  has(path: string): boolean {
    return existsSync(this.locate(path));
  }

  /** The numbers of the samples that have a folder, finished or not. */
  sampleNumbers(): number[] {
    const homes = [this.folder, ...this.commits.map(({ incoming }) => incoming)];
    const names = new Set(homes.flatMap((home) => namesIn(join(home, SAMPLES))));
    return [...names]
      .flatMap((name) => /^sample\.(0|[1-9]\d*)$/.exec(name)?.[1] ?? [])
      .map(Number)
      .filter((number) => this.has(samplePath(number)))
      .sort((a, b) => a - b);
  }

  /** Differs after any commit, and after any step of putting one in place. */
  stamp(): string {
    const slots: SampleSlot[] = [...this.sampleNumbers(), CONSENSUS];
    const paths = [
      INGEST.manifest,
      ...slots.map((slot) => samplePath(slot, SAMPLE.manifest)),
      ...this.commits.flatMap(({ replace }) => replace),
    ];
    const states = paths.flatMap((path) => {
      const stats = statSync(this.locate(path), { throwIfNoEntry: false });
      return stats ? [[this.locate(path), stats.ino, stats.mtimeMs]] : [];
    });
    return JSON.stringify([this.commits, states]);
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
