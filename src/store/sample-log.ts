import { join } from "node:path";
import { LoomError } from "../common/errors.js";
import { readMessages } from "./input.js";
import type { LogMessage } from "./messages.js";
import { SAMPLE, samplePath } from "./paths.js";

/** What a sample has logged so far. Its log may be absent, or end in the middle of a message. */
export function readSampleLog(folder: string, sample: number): LogMessage["args"][] {
  const entries: LogMessage["args"][] = [];
  try {
    for (const { args } of readMessages("LogMessage", join(folder, samplePath(sample, SAMPLE.log))))
      entries.push(args);
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
  }
  return entries;
}
