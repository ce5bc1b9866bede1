import { accessSync, constants, existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { LoomError } from "../common/errors.js";
import { FormatError } from "./format-error.js";
import { rebuildAdvice } from "./paths.js";

export class DamagedFileError extends LoomError {
  constructor(path: string, fault: string) {
    super(`Cannot read ${path}: ${fault}.${rebuildAdvice(path)}`);
  }
}

const SYSTEM_FAULTS: Record<string, string> = {
  ENOENT: "it does not exist",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full. Free some space and run the command again",
  EDQUOT: "the disk quota is used up. Free some space and run the command again",
  EFBIG: "the file is larger than the system allows",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

function systemFault(error: unknown): string | undefined {
  if (!(error instanceof Error && "syscall" in error)) return undefined;
  return SYSTEM_FAULTS[errorCode(error) ?? ""] ?? error.message;
}

/** The error to throw in place of one met while reading `path`. */
export function readFailure(path: string, error: unknown): unknown {
  if (errorCode(error) === "EACCES") return new LoomError(`Permission to read ${path} is denied.`);
  const fault = error instanceof FormatError ? error.message : systemFault(error);
  return fault ? new DamagedFileError(path, fault) : error;
}

export function unlessDamaged<Content>(read: () => Content): Content | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DamagedFileError) return undefined;
    throw error;
  }
}

export function whileReading<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw readFailure(path, error);
  }
}

/** The nearest folder on the path that exists, if it may not be written. */
function readOnlyFolderOf(path: string): string | undefined {
  let folder = resolve(path);
  while (!existsSync(`${folder}/.`) && folder !== dirname(folder)) folder = dirname(folder);
  try {
    accessSync(folder, constants.W_OK);
    return undefined;
  } catch {
    return folder;
  }
}

/** Node's recursive `mkdir` reports a folder that may not be written as ENOENT. */
function writeFault(path: string, error: unknown): string | undefined {
  const isRefusal = ["ENOENT", "EACCES", "EPERM", "EROFS"].includes(errorCode(error) ?? "");
  const folder = isRefusal && readOnlyFolderOf(path);
  if (!folder) return systemFault(error);
  return `${folder} is read-only. Write somewhere else; for a dataset, \`loom copy\` it or set LOOM_STORE`;
}

export function whileWriting<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const fault = writeFault(path, error);
    throw fault ? new LoomError(`Cannot write ${path}: ${fault}.`, { cause: error }) : error;
  }
}
