import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import type { JobResult, Lane, StoredJob } from "../../runner/inference/job.js";
import { runJobs, type RunJobsOptions, shareOfTime } from "../../runner/inference/run-jobs.js";
import { connect } from "./connection.js";
import { type Order, orderOf, QUEUE_NAME } from "./order.js";

const POLL_MS = 200;
/** About how many seconds Redis may be away before the run gives up. */
const PATIENCE = 10;
/** Redis forgets the jobs of a run that died before it could remove them. */
const KEPT = { age: 24 * 3600 };

/** One job's place in the queue. */
class QueueLane implements Lane<StoredJob> {
  fraction = 0;
  private stopped = false;

  constructor(
    private readonly queue: Queue<Order>,
    private readonly address: string,
  ) {}

  async run(job: StoredJob): Promise<JobResult> {
    const jobId = randomUUID();
    try {
      const options = { jobId, removeOnComplete: KEPT, removeOnFail: KEPT };
      await this.queue.add("sample", orderOf(job), options);
      const failure = await this.follow(jobId);
      // An active job cannot be removed. Its worker stops when the staging folder goes.
      await this.queue.remove(jobId);
      if (failure)
        throw new LoomError(`A worker could not fit sample ${job.sampleIndex}. ${failure}`);
      return { finished: !this.stopped };
    } catch (error) {
      if (error instanceof LoomError) throw error;
      const { name, message } = error as Error;
      const fault = name === "MaxRetriesPerRequestError" ? "the connection was lost" : message;
      throw new LoomError(
        `Cannot use Redis at ${this.address}: ${fault.replace(/\.$/, "")}. ` +
          "Run the same command again to resume.",
      );
    } finally {
      this.fraction = 0;
    }
  }

  stop(): void {
    this.stopped = true;
  }

  /** Waits for the job to end, and gives the reason if it failed. */
  private async follow(jobId: string): Promise<string | undefined> {
    for (; !this.stopped; await sleep(POLL_MS)) {
      const job = await this.queue.getJob(jobId);
      if (!job) return "Its job has vanished from Redis. Run the same command again to resume.";
      if (job.finishedOn) return job.failedReason;
      this.fraction = Number(job.progress);
    }
    return undefined;
  }
}

/** Has the jobs run by the workers on a queue. The caller keeps the dataset's lock meanwhile. */
export async function runOnQueue(
  jobs: readonly StoredJob[],
  url: string,
  { deadline, ...options }: RunJobsOptions,
): Promise<void> {
  const { redis, address } = await connect(url, PATIENCE);
  const queue = new Queue<Order>(QUEUE_NAME, { connection: redis });
  // Every failure also rejects the command that met it.
  queue.on("error", () => {});
  try {
    // Hosted Redis may forbid the command behind this. It only serves to share out the time.
    const threadCount = await queue.getWorkersCount().catch(() => 1);
    if (threadCount === 0)
      log.info(`Waiting for a worker: run \`loom worker --queue ${address}\`.`);
    const seconds = deadline && shareOfTime(deadline, jobs.length, Math.max(threadCount, 1));
    const timed = jobs.map((job) => ({ ...job, seconds }));
    await runJobs(
      timed,
      jobs.map(() => new QueueLane(queue, address)),
      options,
    );
  } finally {
    await queue.close();
    redis.disconnect();
  }
}
