import { randomUUID } from "node:crypto";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Job, Queue } from "bullmq";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import type { JobResult, Executor, StoredJob } from "../../runner/inference/job.js";
import { runJobs, type RunJobsOptions, shareOfTime } from "../../runner/inference/run-jobs.js";
import { whileWriting } from "../../store/errors.js";
import { namesIn } from "../../store/folders.js";
import { connect, unusable } from "./connection.js";
import { attemptFolder, type Order, orderOf, QUEUE_NAME } from "./order.js";

const POLL_MS = 200;
/** About how many seconds Redis may be away before the run gives up. */
const PATIENCE = 10;
/** Redis forgets the jobs of a run that died before it could remove them. */
const KEPT = { age: 24 * 3600 };

const couldNotFit = ({ sampleIndex }: StoredJob, reason: string): LoomError =>
  new LoomError(`A worker could not fit sample ${sampleIndex}. ${reason}`);

/** Takes the files of the attempt that the queue accepted. */
function stageAttempt(job: StoredJob, attempt: unknown): void {
  const folder = attemptFolder(job, Number(attempt));
  whileWriting(job.files.stage, () => {
    for (const name of namesIn(folder)) renameSync(join(folder, name), join(job.files.stage, name));
  });
}

/** BullMQ lists the workers of every database on the server. */
async function countWorkers(queue: Queue<Order>, database = 0): Promise<number> {
  // Hosted Redis may forbid the command behind this. It only serves to share out the time.
  const workers = await queue.getWorkers().catch(() => [{ db: undefined }]);
  return workers.filter(({ db }) => Number(db ?? database) === database).length;
}

/** One job's place in the queue. */
class QueuePlace implements Executor<StoredJob> {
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
      const ended = await this.follow(jobId, job);
      // An active job cannot be removed. Its worker stops when the staging folder goes.
      await this.queue.remove(jobId);
      if (ended?.failedReason) throw couldNotFit(job, ended.failedReason);
      if (ended) stageAttempt(job, ended.returnvalue);
      return { finished: ended !== undefined };
    } catch (error) {
      if (error instanceof LoomError) throw error;
      throw unusable(this.address, error as Error, "Run the same command again to resume.");
    } finally {
      this.fraction = 0;
    }
  }

  stop(): void {
    this.stopped = true;
  }

  /** Waits for the job to end. Undefined when the run is stopped first. */
  private async follow(jobId: string, job: StoredJob): Promise<Job<Order> | undefined> {
    for (; !this.stopped; await sleep(POLL_MS)) {
      const entry = await this.queue.getJob(jobId);
      if (!entry)
        throw couldNotFit(
          job,
          "Its job has vanished from Redis. Run the same command again to resume.",
        );
      if (entry.finishedOn) return entry;
      this.fraction = Number(entry.progress);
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
    const threadCount = await countWorkers(queue, redis.options.db);
    if (threadCount === 0)
      log.info(`Waiting for a worker: run \`loom worker --queue ${address}\`.`);
    const seconds = deadline && shareOfTime(deadline, jobs.length, Math.max(threadCount, 1));
    const timed = jobs.map((job) => ({ ...job, seconds }));
    await runJobs(
      timed,
      jobs.map(() => new QueuePlace(queue, address)),
      options,
    );
  } finally {
    await queue.close();
    redis.disconnect();
  }
}
