import { Worker } from "node:worker_threads";
import { LoomError } from "../../common/errors.js";
import { packageFile } from "../../common/package-file.js";
import type { Problem } from "../../sampler/plan.js";
import type { JobResult, Lane, SampleJob } from "./job.js";

/** A chain never yields to a worker's event loop, so it is reached through shared memory. */
export interface ThreadSignals {
  /** Set to 1 to make the job checkpoint and stop. */
  stop: Int32Array;
  /** The share of the current job that is done. */
  fraction: Float32Array;
}

export interface ThreadRequest {
  job: SampleJob;
  problem?: Problem;
}

/** An error loses its class between threads, so a LoomError travels as its message. */
export type ThreadReply = JobResult | { refusal: string };

/** A worker thread that fits one sample after another. */
class SampleThread implements Lane {
  /** A table that is already loaded, to be shared. Without it each job loads its own rows. */
  problem?: Problem;

  private readonly signals: ThreadSignals = {
    stop: new Int32Array(new SharedArrayBuffer(4)),
    fraction: new Float32Array(new SharedArrayBuffer(4)),
  };
  // The host's own flags, such as --input-type or --import, are not meant for this file.
  private readonly worker = new Worker(packageFile("dist/sample.worker.js"), {
    workerData: this.signals,
    execArgv: [],
  });
  private readonly crash = new Promise<never>((_, reject) => this.worker.once("error", reject));

  constructor() {
    // A crash between jobs is reported by the next one.
    this.crash.catch(() => {});
  }

  get fraction(): number {
    return this.signals.fraction[0];
  }

  async run(job: SampleJob): Promise<JobResult> {
    const replied = new Promise<ThreadReply>((resolve) => this.worker.once("message", resolve));
    this.worker.postMessage({ job, problem: this.problem } satisfies ThreadRequest);
    try {
      const reply = await Promise.race([replied, this.crash]);
      if ("refusal" in reply) throw new LoomError(reply.refusal);
      return reply;
    } finally {
      this.signals.fraction[0] = 0;
    }
  }

  stop(): void {
    Atomics.store(this.signals.stop, 0, 1);
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}

/** Lends threads to `use`, which should load its table meanwhile: they take a moment to start. */
export async function withThreads<Result>(
  count: number,
  use: (threads: SampleThread[]) => Promise<Result>,
): Promise<Result> {
  const threads = Array.from({ length: count }, () => new SampleThread());
  try {
    return await use(threads);
  } finally {
    await Promise.all(threads.map((thread) => thread.close()));
  }
}
