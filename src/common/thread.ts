import { LoomError } from "./errors.js";
import type { ThreadMessage } from "./serve-thread.js";
import { type StartedWorker, startWorker } from "./workers.js";

/** A worker, of Node or of a browser, that runs src/…/NAME.worker.ts for one request at a time. */
export class Thread<Request, Reply> {
  /** The share of the current request that is done, if the worker reports it. */
  fraction = 0;
  private readonly worker: StartedWorker;
  private pending?: { resolve(reply: Reply): void; reject(error: unknown): void };
  private ending?: { reason: unknown };

  constructor(name: string) {
    this.worker = startWorker(
      name,
      (message) => this.hear(message as ThreadMessage<Reply>),
      (error) => void this.close(error),
    );
  }

  run(request: Request): Promise<Reply> {
    return new Promise<Reply>((resolve, reject) => {
      if (this.ending) throw this.ending.reason;
      this.pending = { resolve, reject };
      this.worker.post(request);
    }).finally(() => (this.fraction = 0));
  }

  /** Ends the worker at once. What it was asked, and is asked later, fails with the reason. */
  async close(reason: unknown = new Error("The thread has been closed.")): Promise<void> {
    this.ending ??= { reason };
    this.pending?.reject(this.ending.reason);
    await this.worker.terminate();
  }

  private hear(message: ThreadMessage<Reply>): void {
    if ("fraction" in message) this.fraction = message.fraction;
    else if ("reply" in message) this.pending?.resolve(message.reply);
    else this.pending?.reject("refusal" in message ? new LoomError(message.refusal) : message.bug);
  }
}
