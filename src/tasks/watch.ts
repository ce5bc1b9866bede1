import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { LoomError } from "../common/errors.js";
import { findFile } from "../store/catalog.js";
import { whileReading } from "../store/errors.js";
import { FrameSplitter } from "../store/framing.js";
import { commandWriting } from "../store/lock.js";
import type { LogMessage } from "../store/messages.js";
import { SAMPLE } from "../store/paths.js";
import { decodeMessage } from "../store/wire.js";

const POLL_MS = 100;

/** How long a log may take to appear, as when `loom infer` was started only a moment before. */
const PATIENCE_MS = 2000;

/** `seconds` counts from the first message of the log. */
export type LogEntry = LogMessage["args"] & { seconds: number };

/** The path of the log that `watch` means by `path`. */
export async function findLog(path: string): Promise<string> {
  if (!path.endsWith(".pbs")) {
    throw new LoomError(
      `watch follows a log such as ${SAMPLE.log}. Print ${path} with \`loom cat\`.`,
    );
  }
  for (let waited = 0; ; waited += POLL_MS) {
    try {
      return findFile(path);
    } catch (error) {
      if (!(error instanceof LoomError)) throw error;
      if (waited >= PATIENCE_MS)
        throw new LoomError(
          `${error.message} Only \`loom infer\` writes a log; a saved model has none.`,
        );
      await sleep(POLL_MS);
    }
  }
}

function isStillWritten(path: string): boolean {
  const sample = /^sample\.(\d+)$/.exec(basename(resolve(path, "..")));
  return sample !== null && Boolean(commandWriting(resolve(path, "../../.."), Number(sample[1])));
}

/** A message that is still being written is left for the next look. */
function readWholeMessages(path: string): LogMessage[] {
  return whileReading(path, () =>
    new FrameSplitter()
      .push(readFileSync(path))
      .map((frame) => decodeMessage("LogMessage", frame as Buffer)),
  );
}

/**
 * A sample's log in batches: what it holds, and then what is added, until inference stops. A log
 * that looks finished says nothing of that, as the running inference may be about to replace it.
 */
export async function* followLog(path: string): AsyncGenerator<LogEntry[]> {
  let last: LogMessage | undefined;
  for (; ; await sleep(POLL_MS)) {
    // Asked before reading, so that a writer's last words are not missed.
    const isLive = isStillWritten(path);
    const messages = readWholeMessages(path);
    // A run that resumes rewrites its log, so positions in the file say nothing.
    const seen = messages.findLastIndex(
      (message) => JSON.stringify(message) === JSON.stringify(last),
    );
    const fresh = messages.slice(seen + 1);
    last = fresh.at(-1) ?? last;
    const secondsOf = ({ timestampUsec }: LogMessage): number =>
      (timestampUsec - messages[0].timestampUsec) / 1e6;
    if (fresh.length > 0)
      yield fresh.map((message) => ({ ...message.args, seconds: secondsOf(message) }));
    if (!isLive) return;
  }
}
