// A change to many files happens at one instant. It is prepared in .staging/, and committed by one
// rename into .commits/. Its entries are then moved into place; until they all are, readers look
// for each in the commit first, and the next writer finishes the job if this one dies.
import {
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { errorCode, whileWriting } from "./errors.js";
import { writeJson } from "./output.js";
import { uniqueToken } from "./tokens.js";

export const STAGING = ".staging";
export const COMMITS = ".commits";
const PLAN = "plan.json";
const NEW = "new";
const OLD = "old";

/** Paths relative to the dataset's folder. None lies within another. */
interface Plan {
  replace: string[];
  remove: string[];
}

export interface PendingCommit extends Plan {
  scope: string;
  /** Holds the replacements that are not yet in place. */
  incoming: string;
}

/** The names in a folder; none if there is no such folder. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) return [];
    throw error;
  }
}

/** A plan that came with a copied dataset must not reach outside it. */
const staysInside = (path: string): boolean => /^\w[\w.]*(\/\w[\w.]*)*$/.test(path);

export function pendingCommits(folder: string): PendingCommit[] {
  return namesIn(join(folder, COMMITS)).flatMap((scope) => {
    const commit = join(folder, COMMITS, scope);
    try {
      const plan: Plan = JSON.parse(readFileSync(join(commit, PLAN), "utf8"));
      const [replace, remove] = [plan.replace, plan.remove].map((all) => all.filter(staysInside));
      return [{ scope, incoming: join(commit, NEW), replace, remove }];
    } catch (error) {
      // The plan is the first thing to go when a commit is complete.
      if (errorCode(error) === "ENOENT") return [];
      throw error;
    }
  });
}

/** Makes renames in the folder survive a power cut, on the systems that can. */
function syncFolder(folder: string): void {
  if (process.platform === "win32") return;
  const descriptor = openSync(folder, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Moves a commit's entries into place. Safe to repeat after dying at any point. */
export function completeCommit(folder: string, commit: PendingCommit): void {
  const home = dirname(commit.incoming);
  const setAside = (path: string): void => {
    if (!lstatSync(join(folder, path), { throwIfNoEntry: false })) return;
    renameSync(join(folder, path), join(home, OLD, encodeURIComponent(path)));
  };
  commit.remove.forEach(setAside);
  for (const path of commit.replace) {
    if (!existsSync(join(commit.incoming, path))) continue;
    setAside(path);
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    renameSync(join(commit.incoming, path), join(folder, path));
  }
  new Set(commit.replace.map((path) => dirname(join(folder, path)))).forEach(syncFolder);
  rmSync(join(home, PLAN));
  rmSync(home, { recursive: true });
}

/** New content for some of a dataset's files and folders. Nothing shows until `commit`. */
export class Change {
  private readonly home: string;
  private readonly plan: Plan = { replace: [], remove: [] };
  private readonly merged: string[] = [];

  constructor(
    private readonly folder: string,
    private readonly scope: string,
    private readonly assertLockHeld: () => void,
  ) {
    this.home = join(folder, STAGING, `${scope}@${uniqueToken()}`);
    whileWriting(folder, () => mkdirSync(join(this.home, OLD), { recursive: true }));
  }

  /** Stands for the dataset's folder: what is to replace `path` is written at `path` in here. */
  get root(): string {
    return join(this.home, NEW);
  }

  /** Where to write the file or folder that will replace `path` whole. */
  stage(path: string): string {
    this.plan.replace.push(path);
    return join(this.root, path);
  }

  /** A folder, each of whose entries will replace its namesake in `path`. Other entries stay. */
  stageInto(path: string): string {
    this.merged.push(path);
    whileWriting(this.folder, () => mkdirSync(join(this.root, path), { recursive: true }));
    return join(this.root, path);
  }

  remove(path: string): void {
    this.plan.remove.push(path);
  }

  commit(): void {
    const entries = this.merged.flatMap((path) =>
      namesIn(join(this.root, path)).map((name) => `${path}/${name}`),
    );
    const replace = [...this.plan.replace, ...entries].filter(staysInside);
    const remove = this.plan.remove.filter((path) => !replace.includes(path));
    const commit = join(this.folder, COMMITS, this.scope);
    this.assertLockHeld();
    writeJson(join(this.home, PLAN), { replace, remove });
    whileWriting(this.folder, () => {
      // Made now, so that nothing after the commit needs room on the disk.
      for (const path of replace) mkdirSync(dirname(join(this.folder, path)), { recursive: true });
      mkdirSync(dirname(commit), { recursive: true });
      renameSync(this.home, commit);
      syncFolder(dirname(commit));
      const incoming = join(commit, NEW);
      completeCommit(this.folder, { scope: this.scope, incoming, replace, remove });
    });
  }

  /** Does nothing after `commit`. */
  abandon(): void {
    rmSync(this.home, { recursive: true, force: true });
  }
}
