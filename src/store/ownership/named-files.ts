// loom removes or replaces only what it can show that it wrote, or a file that the user named as
// the output and that is not an input. This is the second half of that rule.
//
// Readers note each file that they open, by identity, so that no spelling or link hides an input.
import { AsyncLocalStorage } from "node:async_hooks";
import {
  type BigIntStats,
  constants,
  copyFileSync,
  fstatSync,
  linkSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { errorCode } from "../errors.js";

/** A file outside the store's own, which a command is to write. */
export interface NamedOutput {
  path: string;
  /** An input that the output holds all of, and so may replace. */
  completes?: string;
  /** loom chose the name, so a file that has it is set aside. */
  unasked?: boolean;
}

interface NotedInput {
  name: string;
  /** Whether reading left something out, such as a title or comments. */
  isPartlyRead(): boolean;
}

const inputs = new AsyncLocalStorage<Map<string, NotedInput>>();
const STDIN = 0;
const MOST_LINKS = 40;

/** Only regular files have one: a terminal may well be both input and output. */
function identityOf(file: string | number): string | undefined {
  let stats: BigIntStats;
  try {
    const options = { bigint: true } as const;
    stats = typeof file === "number" ? fstatSync(file, options) : statSync(file, options);
  } catch {
    return undefined;
  }
  if (!stats.isFile()) return undefined;
  // Some network drives give every file the inode 0.
  return stats.ino === 0n && typeof file === "string"
    ? realpathSync(file)
    : `${stats.dev}:${stats.ino}`;
}

const identityOfInput = (path: string): string | undefined =>
  identityOf(path === "-" ? STDIN : path);

/** Runs one command. No output of it replaces a file that it has read. */
export function guardingInputs<Result>(task: () => Result): Result {
  return inputs.run(inputs.getStore() ?? new Map(), task);
}

/** `-` is whatever file the shell has put on standard input. */
export function noteInput(path: string, isPartlyRead = (): boolean => false): void {
  const noted = inputs.getStore();
  const identity = noted && identityOfInput(path);
  if (identity) noted.set(identity, { name: path === "-" ? "standard input" : path, isPartlyRead });
}

/** The file that writing to `path` changes, which need not exist: links are followed. */
export function realPathOf(path: string): string {
  let target = resolve(path);
  for (let step = 0; step < MOST_LINKS; step++) {
    try {
      target = join(realpathSync(dirname(target)), basename(target));
      target = resolve(dirname(target), readlinkSync(target));
    } catch {
      break;
    }
  }
  return target;
}

/** Throws if the output would replace an input. Gives the input that it is allowed to replace. */
export function checkOutput({ path, completes, unasked }: NamedOutput): NotedInput | undefined {
  const identity = identityOf(path);
  const input = identity === undefined ? undefined : inputs.getStore()?.get(identity);
  if (!input || unasked || (completes && identityOfInput(completes) === identity)) return input;
  const alias = input.name === path ? "" : ` (as ${input.name})`;
  throw new LoomError(
    `${path} is an input of this command${alias}, and writing to it would destroy it. Name another output.`,
  );
}

/** A second name for a file, or else a copy. Throws EEXIST if the name is taken. */
export function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(realpathSync(from), to);
  } catch {
    copyFileSync(from, to, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  }
}

/** Numbered as GNU's backups are, which no pattern for a table matches. */
function setAside(path: string): string {
  for (let number = 1; ; number++) {
    try {
      linkOrCopy(path, `${path}.~${number}~`);
      return `${path}.~${number}~`;
    } catch (error) {
      if (errorCode(error) !== "EEXIST") throw error;
    }
  }
}

const haveSameContent = (a: string, b: string): boolean =>
  statSync(a).size === statSync(b).size && readFileSync(a).equals(readFileSync(b));

/** Comes just before `draft` takes the output's place, when every input is known. */
export function makeWay(output: NamedOutput, draft: string): void {
  const { path, unasked } = output;
  const input = checkOutput(output);
  if (!(unasked || input?.isPartlyRead()) || !identityOf(path) || haveSameContent(path, draft))
    return;
  log.warn(`The former ${path} is kept as ${setAside(path)}. To get it back, rename that file.`);
}
