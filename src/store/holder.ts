// A worker that is cut off from its queue cannot learn from the queue that its sample has gone to
// another. So the store says who holds the sample, and each worker asks before it writes.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { LoomError } from "../common/errors.js";
import { errorCode } from "./errors.js";
import { writeFile } from "./output.js";
import { SAMPLE } from "./paths.js";

/** A job, and how many times it has been started: a fencing token (Kleppmann, 2016). */
export interface Holder {
  job: string;
  attempt: number;
}

export class SupersededError extends LoomError {
  constructor() {
    super("Another worker has taken it over.");
  }
}

function holderOf(sampleFolder: string): Holder | undefined {
  try {
    const [job, attempt] = readFileSync(join(sampleFolder, SAMPLE.holder), "utf8").split(" ");
    return { job, attempt: Number(attempt) };
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

export function takeHold(sampleFolder: string, { job, attempt }: Holder): void {
  const former = holderOf(sampleFolder);
  if (former?.job === job && former.attempt > attempt) throw new SupersededError();
  writeFile(join(sampleFolder, SAMPLE.holder), (file) => file.write(`${job} ${attempt}\n`));
}

export function isHolder(sampleFolder: string, { job, attempt }: Holder): boolean {
  const holder = holderOf(sampleFolder);
  return holder?.job === job && holder.attempt === attempt;
}

/** Stops whichever worker of an earlier run still has the sample. */
export function dismissHolder(sampleFolder: string): void {
  rmSync(join(sampleFolder, SAMPLE.holder), { force: true });
}
