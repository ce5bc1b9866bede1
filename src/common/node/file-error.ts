import { getSystemErrorMap } from "node:util";
import { LoomError } from "../errors.js";

/** The system's refusal to read or write as a `LoomError`; any other error as it is. */
export function explainFileError(error: unknown, attempt: string): unknown {
  const { errno, syscall } = error as NodeJS.ErrnoException;
  if (errno === undefined || syscall === undefined) return error;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? (error as Error).message;
  return new LoomError(`${attempt}: ${reason}.`, { cause: error });
}
