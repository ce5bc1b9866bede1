import { availableParallelism } from "node:os";
import { LoomError } from "./errors.js";

/** `chosen`, else $LOOM_THREADS, else the number of cores. */
export function threadCount(chosen?: number): number {
  const text = process.env.LOOM_THREADS;
  const count = chosen ?? (text ? Number(text) : availableParallelism());
  if (Number.isInteger(count) && count >= 1) return count;
  const source = chosen === undefined ? "LOOM_THREADS" : "threads";
  throw new LoomError(`${source} must be a whole number, 1 or more, not "${chosen ?? text}".`);
}
