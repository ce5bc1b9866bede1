import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import { LoomError } from "../errors.js";
import { packageFile } from "./package-file.js";

/** Threads that run the default export of src/…/NAME.worker.ts. */
export function threadPool<Request, Reply>(
  name: string,
  options: ConstructorParameters<typeof Piscina>[0],
): Piscina<Request, Reply> {
  return new Piscina({
    filename: packageFile(`dist/${name}.worker.js`),
    // The host's own flags, such as --input-type or --import, are not meant for that file.
    execArgv: [],
    recordTiming: false,
    // A thread that blocks between tasks would collect no garbage, and close no file, while idle.
    atomics: "disabled",
    ...options,
  });
}

/** `chosen`, else $LOOM_THREADS, else the number of cores. */
export function threadCount(chosen?: number): number {
  const text = process.env.LOOM_THREADS;
  const count = chosen ?? (text ? Number(text) : availableParallelism());
  if (Number.isInteger(count) && count >= 1) return count;
  const source = chosen === undefined ? "LOOM_THREADS" : "threads";
  throw new LoomError(`${source} must be a whole number, 1 or more, not "${chosen ?? text}".`);
}
