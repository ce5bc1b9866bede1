import { constants } from "node:os";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { isOutOfMemory, OutOfMemoryError } from "../common/memory.js";

export const EXIT_CODES = { failure: 1, usage: 2, findings: 3, bug: 70 };

/** The command line itself is wrong. */
export class UsageError extends LoomError {}

/** The user, or a job scheduler, asked the program to stop. */
export class Interruption extends LoomError {
  constructor(readonly signal: NodeJS.Signals) {
    super("Interrupted.");
  }
}

const SYSTEM_REMEDIES: Partial<Record<string, string>> = {
  ENOSPC: "Free some disk space and run the command again.",
  EDQUOT: "Free some disk space and run the command again.",
  EACCES: "Check the permissions, or set LOOM_STORE to a folder that you may write.",
  EROFS: "Set LOOM_STORE to a folder that you may write.",
};

function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

function exitCodeOf(error: LoomError): number {
  if (error instanceof Interruption) return 128 + constants.signals[error.signal];
  return error instanceof UsageError ? EXIT_CODES.usage : EXIT_CODES.failure;
}

/** Says what went wrong and sets the exit code. Only a bug in loom shows a stack trace. */
export function reportFailure(failure: unknown): void {
  const error = isOutOfMemory(failure) ? new OutOfMemoryError() : failure;
  if (error instanceof LoomError) {
    log.error(error.message);
    process.exitCode = exitCodeOf(error);
  } else if (isSystemError(error)) {
    if (error.code === "EPIPE") return;
    log.error(`${error.message}. ${SYSTEM_REMEDIES[error.code ?? ""] ?? ""}`.trimEnd());
    process.exitCode = EXIT_CODES.failure;
  } else {
    log.error(`This is a bug in loom.\n${error instanceof Error ? error.stack : String(error)}`);
    process.exitCode = EXIT_CODES.bug;
  }
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function exitQuietlyOnClosedPipe(): void {
  process.stdout.on("error", (error) => {
    reportFailure(error);
    process.exit(process.exitCode);
  });
  // Work goes on when nobody listens to its progress any more.
  process.stderr.on("error", () => {});
}
