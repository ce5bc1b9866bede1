import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import { LoomError } from "../errors.js";
import { sum } from "../numbers.js";

/** Node cannot catch a full heap on its main thread, so long tasks stop a little short of it. */
const FULL_SHARE = 0.85;
/** The part of the heap's limit that is kept for young objects, by default. */
const YOUNG_BYTES = 48 * 2 ** 20;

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
  if (!(error instanceof Error)) return false;
  const { code } = error as NodeJS.ErrnoException;
  return (
    error instanceof OutOfMemoryError ||
    code === "ERR_WORKER_OUT_OF_MEMORY" ||
    code === "ENOMEM" ||
    (!(error instanceof LoomError) && FAILED_ALLOCATION.test(error.message))
  );
}

export function checkMemory(): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < FULL_SHARE * limit - YOUNG_BYTES) return;
  const old = getHeapSpaceStatistics().filter(({ space_name: name }) => !name.startsWith("new_"));
  if (sum(old.map((space) => space.space_used_size)) > FULL_SHARE * (limit - YOUNG_BYTES))
    throw new OutOfMemoryError();
}
