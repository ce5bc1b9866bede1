import {
  existsSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import { unescape } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { LoomError } from "../common/errors.js";
import { errorCode, whileWriting } from "./errors.js";
import { namesIn } from "./folders.js";
import { uniqueToken } from "./tokens.js";

/** The scope that conflicts with every other. */
export const WHOLE_DATASET = "all";

export const LOCKS = ".locks";

const HEARTBEAT_MS = 2_000;
/** A writer whose process cannot be identified from here counts as dead after this long a silence. */
export const SILENCE_MS = 30_000;
const ATTEMPTS = 3;
const MAX_PAUSE_MS = 60;

export class DatasetBusyError extends LoomError {}

/** A lock is an empty file whose name says all this, so that it is never seen half written. */
const FIELDS = ["scope", "command", "host", "space", "pid", "birth", "inode", "token"] as const;
type Claim = Record<(typeof FIELDS)[number], string>;

const nameOf = (claim: Claim): string =>
  FIELDS.map((field) => encodeURIComponent(claim[field])).join("@");

function claimOf(name: string): Claim | undefined {
  const parts = name.split("@");
  if (parts.length !== FIELDS.length) return undefined;
  const values = parts.map((part) => unescape(part));
  return Object.fromEntries(FIELDS.map((field, i) => [field, values[i]])) as Claim;
}

function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Containers on one host number their processes separately. */
const processSpace = (): string =>
  fromProc(() => readlinkSync("/proc/self/ns/pid").replace(/\D/g, ""));

/** Tells a process from a later one with the same id, and from its own unreaped remains. */
function birthOf(pid: number): string {
  return fromProc(() => {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  });
}

/** Undefined when some process has the id and, without /proc, nothing says whether it is the same. */
function isRunning({ pid, birth }: Claim): boolean | undefined {
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (errorCode(error) === "ESRCH") return false;
  }
  const found = birthOf(Number(pid));
  return found === "" ? undefined : found === birth;
}

const inodeOf = (folder: string): string => String(statSync(folder, { bigint: true }).ino);

const isLocal = ({ host, space }: Claim): boolean =>
  host === hostname() && space === processSpace();

export const scopeOf = (sample?: number): string =>
  sample === undefined ? WHOLE_DATASET : `sample.${sample}`;

/** The locks that conflict with `scope`, and whether each one's holder lives at the time `now`. */
function rivalsOf(
  folder: string,
  scope: string,
  now: number,
): { claim: Claim; path: string; lives: boolean }[] {
  return namesIn(join(folder, LOCKS)).flatMap((name) => {
    const claim = claimOf(name);
    if (!claim || (claim.scope !== scope && ![scope, claim.scope].includes(WHOLE_DATASET)))
      return [];
    const path = join(folder, LOCKS, name);
    const touched = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if (touched === undefined) return [];
    // A lock for another inode came here when its dataset was copied.
    const isSeen = isLocal(claim) ? claim.inode === inodeOf(folder) && isRunning(claim) : undefined;
    return [{ claim, path, lives: isSeen ?? now - touched < SILENCE_MS }];
  });
}

/** The command of a living writer that holds the sample, or its whole dataset. Writes nothing. */
export function commandWriting(folder: string, sample: number): string | undefined {
  return rivalsOf(folder, scopeOf(sample), Date.now()).find(({ lives }) => lives)?.claim.command;
}

/** The right to write a dataset, or one of its samples. Locks of different samples coexist. */
export class Lock {
  private readonly path: string;
  private heartbeat?: NodeJS.Timeout;

  private constructor(
    private readonly folder: string,
    private readonly claim: Claim,
  ) {
    this.path = join(folder, LOCKS, nameOf(claim));
  }

  /** Throws a DatasetBusyError while a living writer holds a lock that conflicts. */
  static async acquire(folder: string, scope: string, command: string): Promise<Lock> {
    whileWriting(folder, () => mkdirSync(folder, { recursive: true }));
    const lock = new Lock(folder, {
      scope,
      command,
      host: hostname(),
      space: processSpace(),
      pid: String(process.pid),
      birth: birthOf(process.pid),
      inode: inodeOf(folder),
      token: uniqueToken(),
    });
    // Each writer shows its claim before it looks for others, so two can never both go on.
    // Both may stand back, which the random pause resolves.
    for (let attempt = 1; ; attempt++) {
      const rival = whileWriting(folder, () => lock.claimAndFindRival());
      if (!rival) break;
      lock.release();
      if (attempt === ATTEMPTS) throw lock.busyError(rival);
      await sleep(MAX_PAUSE_MS * Math.random());
    }
    lock.heartbeat = setInterval(() => lock.touch(), HEARTBEAT_MS).unref();
    return lock;
  }

  assertHeld(): void {
    if (existsSync(this.path)) return;
    const name = JSON.stringify(basename(this.folder));
    throw new LoomError(`Another writer took over the dataset ${name}. Run the command again.`);
  }

  release(): void {
    clearInterval(this.heartbeat);
    rmSync(this.path, { force: true });
  }

  /** Shows other hosts that the holder lives. */
  private touch(): void {
    try {
      utimesSync(this.path, new Date(), new Date());
    } catch {
      // A lock that was taken away is reported by `assertHeld`, before anything is changed.
    }
  }

  private showClaim(attempt = 1): void {
    try {
      mkdirSync(join(this.folder, LOCKS), { recursive: true });
      writeFileSync(this.path, "");
    } catch (error) {
      // A writer that is just leaving removes the folder of locks when that is empty.
      if (errorCode(error) !== "ENOENT" || attempt === ATTEMPTS) throw error;
      this.showClaim(attempt + 1);
    }
  }

  private claimAndFindRival(): Claim | undefined {
    this.showClaim();
    // The file system's clock, which all hosts share.
    const now = statSync(this.path).mtimeMs;
    for (const { claim, path, lives } of rivalsOf(this.folder, this.claim.scope, now)) {
      if (!lives) rmSync(path, { force: true });
      else if (path !== this.path) return claim;
    }
    return undefined;
  }

  private busyError(rival: Claim): Error {
    const name = JSON.stringify(basename(this.folder));
    const part = rival.scope === WHOLE_DATASET ? "The dataset" : `${rival.scope} of the dataset`;
    const expiry = ` If it has died, its lock expires within ${SILENCE_MS / 1000} seconds.`;
    return new DatasetBusyError(
      `${part} ${name} is being written by \`loom ${rival.command}\` (process ${rival.pid} on ` +
        `${rival.host}). Wait for it to end, or stop it.${isLocal(rival) && isRunning(rival) ? "" : expiry}`,
    );
  }
}
