// A change to many files happens at one instant. It is prepared in .staging/, and committed by one
// rename into .commits/. Its files are then moved into place; until they all are, readers look
// for each in the commit first, and the next writer finishes the job if this one dies.
//
// Files move one by one, never as folders. That leaves the user's files in those folders alone,
// and Windows does not rename a folder in which a reader holds a file open.
import {
  chmodSync,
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
import { dirname, join, sep } from "node:path";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { errorCode, whileWriting } from "./errors.js";
import { namesIn } from "./folders.js";
import { writeJson } from "./output.js";
import {
  foldersOf,
  hasOwnName,
  isFile,
  ownFiles,
  removeEmptyFolders,
} from "./ownership/dataset-files.js";
import { SAMPLES } from "./paths.js";
import { uniqueToken } from "./tokens.js";

export const STAGING = ".staging";
export const COMMITS = ".commits";
const PLAN = "plan.json";
const NEW = "new";

/** The name of a commit, which is its scope, or of a staging folder, which adds a token. */
const CHANGE_NAME = /^(all|sample\.\d+)(@[0-9a-f]{12})?$/;

/** Paths relative to the dataset's folder. */
interface CommitPlan {
  replace: string[];
  remove: string[];
}

export interface PendingCommit extends CommitPlan {
  scope: string;
  /** Holds the replacements that are not yet in place. */
  incoming: string;
}

/** A plan that came with a copied dataset must not reach outside it. */
const staysInside = (path: string): boolean => /^\w[\w.]*(\/\w[\w.]*)*$/.test(path);

/** The plan in terms of loom's own files. A folder that is replaced loses those that it had. */
function byFile(folder: string, incoming: string, plan: CommitPlan): CommitPlan {
  const arriving = plan.replace.filter(
    (path) => staysInside(path) && existsSync(join(incoming, path)),
  );
  const replace = new Set(arriving.flatMap((path) => ownFiles(incoming, path)));
  const leaving = [...plan.remove.filter(staysInside), ...arriving].flatMap((path) => {
    const files = ownFiles(folder, path);
    // The files behind a linked folder may be another dataset's, so only the link goes.
    return files.length > 0 && path !== SAMPLES && isFile(join(folder, path)) ? [path] : files;
  });
  return {
    replace: [...replace],
    remove: [...new Set(leaving)].filter((path) => !replace.has(path)),
  };
}

export function pendingCommits(folder: string): PendingCommit[] {
  return namesIn(join(folder, COMMITS)).flatMap((scope) => {
    if (!CHANGE_NAME.test(scope)) return [];
    const [plan, incoming] = [PLAN, NEW].map((name) => join(folder, COMMITS, scope, name));
    try {
      return [
        { scope, incoming, ...byFile(folder, incoming, JSON.parse(readFileSync(plan, "utf8"))) },
      ];
    } catch (error) {
      // The plan is the first thing to go when a commit is complete.
      if (errorCode(error) === "ENOENT") return [];
      throw error;
    }
  });
}

/** Where writers, living or dead, have begun to prepare a replacement for `path`. */
export function stagedPaths(folder: string, path: string): string[] {
  return namesIn(join(folder, STAGING))
    .map((name) => join(folder, STAGING, name, NEW, path))
    .filter((staged) => existsSync(staged));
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

function newStagingFolder(folder: string, scope: string): string {
  const path = join(folder, STAGING, `${scope}@${uniqueToken()}`);
  whileWriting(folder, () => mkdirSync(path, { recursive: true }));
  return path;
}

/** On Windows a file stays while a reader has it open. A later writer sweeps it away. */
function discard(stagingFolder: string): void {
  try {
    rmSync(stagingFolder, { recursive: true, force: true });
  } catch (error) {
    log.debug("Left for a later writer to remove", { reason: (error as Error).message });
  }
}

/** Moves a commit's files into place, and those that they replace into `bin`. Safe to repeat. */
function moveIntoPlace(
  folder: string,
  { incoming, replace, remove }: PendingCommit,
  bin: string,
): void {
  const takeOut = (path: string): void => {
    if (isFile(join(folder, path)))
      renameSync(join(folder, path), join(bin, encodeURIComponent(path)));
  };
  remove.forEach(takeOut);
  for (const path of replace) {
    const former = lstatSync(join(folder, path), { throwIfNoEntry: false });
    if (former?.isFile()) chmodSync(join(incoming, path), former.mode);
    takeOut(path);
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    renameSync(join(incoming, path), join(folder, path));
  }
  new Set(replace.map((path) => dirname(join(folder, path)))).forEach(syncFolder);
  removeEmptyFolders(folder, foldersOf(remove));
  rmSync(join(dirname(incoming), PLAN));
  rmSync(dirname(incoming), { recursive: true });
}

/** A commit of format 1 took whole folders out of the way, with the user's files in them. */
function returnOthersFiles(folder: string, scope: string): void {
  const old = join(folder, COMMITS, scope, "old");
  for (const name of namesIn(old)) {
    const entry = decodeURIComponent(name);
    if (!staysInside(entry) || isFile(join(old, name))) continue;
    for (const inner of readdirSync(join(old, name), { recursive: true, encoding: "utf8" })) {
      const [from, path] = [join(old, name, inner), `${entry}/${inner.replaceAll(sep, "/")}`];
      if (!isFile(from) || hasOwnName(path) || existsSync(join(folder, path))) continue;
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      renameSync(from, join(folder, path));
    }
  }
}

function finishCommits(folder: string, isOurs: (scope: string) => boolean): void {
  for (const scope of namesIn(join(folder, COMMITS)).filter(isOurs))
    returnOthersFiles(folder, scope);
  for (const commit of pendingCommits(folder).filter(({ scope }) => isOurs(scope))) {
    const { incoming, replace, remove } = commit;
    // A plan of format 1 names whole folders, which would mean other files once some had moved.
    writeJson(join(dirname(incoming), PLAN), { replace, remove });
    const bin = newStagingFolder(folder, commit.scope);
    moveIntoPlace(folder, commit, bin);
    discard(bin);
  }
  for (const name of namesIn(join(folder, COMMITS))) {
    if (CHANGE_NAME.test(name) && isOurs(name))
      rmSync(join(folder, COMMITS, name), { recursive: true });
  }
}

/** Finishes what dead writers of these scopes committed, and sweeps away what they had not. */
export function recoverChanges(folder: string, isOurs: (scope: string) => boolean): void {
  for (const name of namesIn(join(folder, STAGING))) {
    const [, scope, token] = CHANGE_NAME.exec(name) ?? [];
    if (token && isOurs(scope)) discard(join(folder, STAGING, name));
  }
  finishCommits(folder, isOurs);
}

/** New content for some of a dataset's files and folders. Nothing shows until `commit`. */
export class Change {
  private readonly home: string;
  private readonly plan: CommitPlan = { replace: [], remove: [] };
  private readonly merged: string[] = [];

  constructor(
    private readonly folder: string,
    private readonly scope: string,
    private readonly assertLockHeld: () => void,
  ) {
    this.home = newStagingFolder(folder, scope);
  }

  /** Stands for the dataset's folder: what is to replace `path` is written at `path` in here. */
  get root(): string {
    return join(this.home, NEW);
  }

  /** Where to write the file or folder that will replace `path` whole. If none is written, `path` goes. */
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
    const { folder, scope } = this;
    this.assertLockHeld();
    whileWriting(folder, () => finishCommits(folder, (other) => other === scope));
    const entries = this.merged.flatMap((path) =>
      namesIn(join(this.root, path)).map((name) => `${path}/${name}`),
    );
    const replace = [...this.plan.replace, ...entries];
    const plan = byFile(folder, this.root, { replace, remove: [...this.plan.remove, ...replace] });
    writeJson(join(this.home, PLAN), plan);
    // Made now, so that nothing after the commit needs room on the disk.
    const bin = newStagingFolder(folder, scope);
    const commit = join(folder, COMMITS, scope);
    try {
      for (const path of plan.replace) prepareFor(join(folder, path));
      whileWriting(folder, () => {
        mkdirSync(dirname(commit), { recursive: true });
        renameSync(this.home, commit);
      });
      this.putInPlace({ scope, incoming: join(commit, NEW), ...plan }, bin);
    } finally {
      discard(bin);
    }
  }

  /** Does nothing after `commit`. */
  abandon(): void {
    discard(this.home);
  }

  /** The change is made by now, so a file that will not move is no failure. */
  private putInPlace(commit: PendingCommit, bin: string): void {
    try {
      whileWriting(this.folder, () => {
        syncFolder(join(this.folder, COMMITS));
        moveIntoPlace(this.folder, commit, bin);
      });
    } catch (error) {
      if (!(error instanceof LoomError)) throw error;
      log.warn(
        `The change is made, but some of its files wait in ${dirname(commit.incoming)} until ` +
          `loom next writes the dataset. ${error.message}`,
      );
    }
  }
}

function prepareFor(file: string): void {
  whileWriting(file, () => mkdirSync(dirname(file), { recursive: true }));
  if (existsSync(file) && !isFile(file))
    throw new LoomError(`Cannot write ${file}: it is a folder.`);
}
