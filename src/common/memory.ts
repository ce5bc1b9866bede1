import { LoomError } from "./errors.js";

/** How V8 and Node word an allocation that is refused. */
const FAILED_ALLOCATION =
  /allocation failed|Invalid (string|(typed )?array( buffer)?) length|Maximum memory size|could not allocate|Unable to grow|(Map|Set) maximum size|Cannot create a (string|Buffer) l/i;

export class OutOfMemoryError extends LoomError {
  constructor() {
    super(
      "There is not enough memory for this. Use fewer rows, columns, samples or --threads. If the " +
        "machine has more to give, set NODE_OPTIONS=--max-old-space-size=MEGABYTES.",
    );
  }
}

export function isOutOfMemory(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof LoomError) return false;
  const { code = "" } = error as { code?: string };
  return (
    ["ERR_WORKER_OUT_OF_MEMORY", "ENOMEM"].includes(code) || FAILED_ALLOCATION.test(error.message)
  );
}
