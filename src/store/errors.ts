import { LoomError } from "../common/errors.js";
import { rebuildAdvice } from "./paths.js";

/** Bytes or messages that break the format. Whoever knows their source adds it to the message. */
export class FormatError extends LoomError {}

export class DamagedFileError extends LoomError {
  /** The stage that rebuilds the file follows from its path, unless it is given. */
  constructor(path: string, fault: string, stage?: "transform") {
    super(`Cannot read ${path}: ${fault}.${rebuildAdvice(path, stage)}`);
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

export function whileReading<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw readFailure(path, error);
  }
}

export function whileWriting<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const fault = systemFault(error);
    throw fault ? new LoomError(`Cannot write ${path}: ${fault}.`, { cause: error }) : error;
  }
}
