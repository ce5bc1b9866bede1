import { sharedBuffer } from "../../common/host.js";
import { isOutOfMemory, OutOfMemoryError } from "../../common/memory.js";
import { Thread } from "../../common/thread.js";
import type { Problem } from "../../sampler/plan.js";
import type { Executor, JobResult, SampleJob } from "./job.js";

export interface SampleRequest {
  job: SampleJob;
  problem?: Problem;
  /**
   * For a job with files: set to 1 to make it checkpoint and stop. A chain never yields to its
   * worker's event loop, so it is reached through shared memory.
   */
  stop?: Int32Array;
}

function executorOn(thread: Thread<SampleRequest, JobResult>, problem?: Problem): Executor {
  const stop = new Int32Array(sharedBuffer(4));
  let hasFiles = true;
  return {
    get fraction() {
      return thread.fraction;
    },
    run(job) {
      hasFiles = job.files !== undefined;
      return thread.run({ job, problem, stop: hasFiles ? stop : undefined });
    },
    // A job without files has nothing to save.
    stop: () => void (hasFiles ? Atomics.store(stop, 0, 1) : thread.close()),
  };
}

/** Lends threads to `use`. A `problem` is shared by them all; without it each job loads its own rows. */
export async function withThreads<Result>(
  count: number,
  loadProblem: () => Problem | undefined,
  use: (threads: Executor[]) => Promise<Result>,
): Promise<Result> {
  const threads: Thread<SampleRequest, JobResult>[] = [];
  try {
    while (threads.length < count) threads.push(new Thread("sample"));
    // Loaded while the threads start.
    const problem = loadProblem();
    return await use(threads.map((thread) => executorOn(thread, problem)));
  } catch (error) {
    throw isOutOfMemory(error) ? new OutOfMemoryError() : error;
  } finally {
    await Promise.all(threads.map((thread) => thread.close()));
  }
}
