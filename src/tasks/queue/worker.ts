import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Job, WaitingError, Worker } from "bullmq";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { threadCount } from "../../common/threads.js";
import type { StoredJob } from "../../runner/inference/job.js";
import { withThreads } from "../../runner/inference/thread.js";
import { namesIn } from "../../store/change.js";
import { PARTIAL_FILE } from "../../store/output.js";
import { samplePath, storeFolder } from "../../store/paths.js";
import { connect } from "./connection.js";
import { jobOf, type Order, QUEUE_NAME } from "./order.js";

const REPORT_MS = 250;

/**
 * BullMQ hands a job on when a periodic check finds its lock expired. Chains run on threads, so the
 * main thread is always free to renew a lock, and it can be short. By default BullMQ would fail a
 * job when a second worker died on it.
 */
const STALLING = { lockDuration: 8000, stalledInterval: 2000, maxStalledCount: 10 };

export interface WorkerOptions {
  /** A redis:// URL. */
  queue: string;
  threads?: number;
  store?: string;
  /** Makes the worker save checkpoints, hand its jobs back and end. */
  signal: AbortSignal;
}

/** A worker that died on this job may have left files half written. */
function sweep({ sampleIndex, files: { dataset, stage } }: StoredJob): void {
  const home = join(dataset, samplePath(sampleIndex));
  for (const name of namesIn(stage)) rmSync(join(stage, name), { recursive: true, force: true });
  for (const name of namesIn(home))
    if (PARTIAL_FILE.test(name)) rmSync(join(home, name), { force: true });
}

/** Gives false when the job was stopped: by `mustStop`, or because its run has ended. */
function fitOnThread(job: StoredJob, entry: Job<Order>, mustStop: () => boolean): Promise<boolean> {
  const { stage } = job.files;
  sweep(job);
  return withThreads(1, async ([thread]) => {
    const timer = setInterval(() => {
      if (mustStop() || !existsSync(stage)) thread.stop();
      entry.updateProgress(thread.fraction).catch(() => {});
    }, REPORT_MS);
    try {
      return (await thread.run(job)).finished;
    } finally {
      clearInterval(timer);
    }
  });
}

async function takeJob(
  entry: Job<Order>,
  options: WorkerOptions,
  lostLock?: AbortSignal,
): Promise<void> {
  const { signal, store } = options;
  const what = `sample ${entry.data.sampleIndex} of ${entry.data.name}`;
  const job = jobOf(entry.data, store);
  log.info(`Fitting ${what}.`);
  if (await fitOnThread(job, entry, () => signal.aborted || lostLock?.aborted === true)) {
    return log.info(`Finished ${what}.`);
  }
  if (!signal.aborted) throw new LoomError("It was called off, and a checkpoint is saved.");
  await entry.moveToWait(entry.token);
  log.info(`Handed ${what} back, with a checkpoint.`);
  throw new WaitingError();
}

/** Fits the samples that `infer` puts on a queue, until the signal aborts. */
export async function serveQueue(options: WorkerOptions): Promise<void> {
  const { signal } = options;
  const count = threadCount(options.threads);
  const { redis, address } = await connect(options.queue, null);
  redis.on("ready", () => redis.once("reconnecting", warnOfLoss));
  redis.once("reconnecting", warnOfLoss);
  function warnOfLoss(): void {
    log.warn(`Lost Redis at ${address}. Trying again until it is back.`);
  }
  // One BullMQ worker for each thread, so that a run limited by time can count them.
  const workers = Array.from({ length: count }, () => {
    const worker: Worker<Order> = new Worker<Order>(
      QUEUE_NAME,
      (entry, _token, lostLock) => takeJob(entry, options, lostLock),
      { connection: redis, ...STALLING },
    );
    return worker
      .on("lockRenewalFailed", () => worker.cancelAllJobs())
      .on("failed", (entry, { message }) =>
        log.warn(`Gave up sample ${entry?.data.sampleIndex} of ${entry?.data.name}. ${message}`),
      )
      .on("error", ({ message }) => log.debug(`Queue: ${message}`));
  });
  log.info(`Taking samples from ${address}, ${count} at a time, in ${storeFolder(options.store)}.`);
  if (!signal.aborted) await once(signal, "abort");
  // Without Redis a job cannot be handed back, and waiting to do so would never end.
  await Promise.all(workers.map((worker) => worker.close(redis.status !== "ready")));
  redis.disconnect();
}
