import { appendFileSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { log } from "../../common/log.js";
import { encodeFrame } from "../../store/framing.js";
import { logStamp } from "../../store/log-stamp.js";
import { QUERY } from "../../store/paths.js";

const PERIOD_MS = 1000;
const WRITE_PERMISSIONS = 0o222;

/**
 * A dataset's `query_log.pbs`, begun anew by each server. A dataset that cannot be written, or that
 * is marked read-only, is served without one.
 */
export class QueryLog {
  private path?: string;
  private lastTime = 0;

  constructor(folder: string) {
    if ((statSync(folder).mode & WRITE_PERMISSIONS) === 0) return;
    this.path = join(folder, QUERY.log);
    this.attempt((path) => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, "");
    });
    this.record(0);
  }

  /** At most one message a second, and always the last. `iter` counts the responses. */
  record(responseCount: number, finished = false): void {
    const now = Date.now();
    if (!finished && now - this.lastTime < PERIOD_MS) return;
    this.lastTime = now;
    const message = { ...logStamp(), args: { iter: responseCount, finished } };
    this.attempt((path) => appendFileSync(path, encodeFrame("LogMessage", message)));
  }

  private attempt(write: (path: string) => void): void {
    try {
      if (this.path) write(this.path);
    } catch (error) {
      log.debug("Serving without a query log", { reason: (error as Error).message });
      this.path = undefined;
    }
  }
}
