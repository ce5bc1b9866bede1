import { LoomError } from "../../common/errors.js";
import { isOutOfMemory, OutOfMemoryError } from "../../common/node/memory.js";
import { threadPool } from "../../common/node/threads.js";
import type { Problem } from "../../sampler/plan.js";
import type { Executor, JobResult, SampleJob } from "./job.js";

/** A chain never yields to a worker's event loop, so it is reached through shared memory. */
export interface ThreadRequest {
  job: SampleJob;
  problem?: Problem;
  /** Set to 1 to make the job checkpoint and stop. */
  stop: Int32Array;
  /** The share of the job that is done. */
  fraction: Float32Array;
}

/** An error loses its class between threads, so a LoomError travels as its message. */
export type ThreadReply = JobResult | { refusal: string };

/** Lends threads to `use`. A `problem` is shared by them all; without it each job loads its own rows. */
export async function withThreads<Result>(
  count: number,
  loadProblem: () => Problem | undefined,
  use: (threads: Executor[]) => Promise<Result>,
): Promise<Result> {
  const pool = threadPool<ThreadRequest, ThreadReply>("sample", {
    minThreads: count,
    maxThreads: count,
  });
  const executorOf = (problem?: Problem): Executor => {
    const stop = new Int32Array(new SharedArrayBuffer(4));
    const fraction = new Float32Array(new SharedArrayBuffer(4));
    return {
      get fraction() {
        return fraction[0];
      },
      async run(job) {
        const reply = await pool
          .run({ job, problem, stop, fraction })
          .finally(() => (fraction[0] = 0));
        if ("refusal" in reply) throw new LoomError(reply.refusal);
        return reply;
      },
      stop: () => void Atomics.store(stop, 0, 1),
    };
  };
  try {
    // Loaded while the threads start.
    const problem = loadProblem();
    return await use(Array.from({ length: count }, () => executorOf(problem)));
  } catch (error) {
    throw isOutOfMemory(error) ? new OutOfMemoryError() : error;
  } finally {
    await pool.destroy();
  }
}
