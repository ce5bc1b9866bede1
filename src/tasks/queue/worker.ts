import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Job, WaitingError, Worker } from "bullmq";
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { threadCount } from "../../common/workers.js";
import type { StoredJob } from "../../runner/inference/job.js";
import { withThreads } from "../../runner/inference/thread.js";
import { isHolder, takeHold } from "../../store/holder.js";
import { sweepPartialFiles } from "../../store/ownership/dataset-files.js";
import { samplePath, storeFolder } from "../../store/paths.js";
import { connect, isRefusal, unusable } from "./connection.js";
import { attemptFolder, jobOf, type Order, QUEUE_NAME } from "./order.js";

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

/** Gives false when the job was stopped: by `mustStop`, or because its run has ended. */
async function fitOnThread(
  job: StoredJob,
  entry: Job<Order>,
  mustStop: () => boolean,
): Promise<boolean> {
  const home = join(job.files.dataset, samplePath(job.sampleIndex));
  const holder = { job: String(entry.id), attempt: entry.attemptsStarted };
  const stage = attemptFolder(job, holder.attempt);
  takeHold(home, holder);
  sweepPartialFiles(home);
  let finished = false;
  return withThreads(
    1,
    () => undefined,
    async ([thread]) => {
      let isReporting = false;
      const timer = setInterval(() => {
        if (mustStop() || !existsSync(job.files.stage) || !isHolder(home, holder)) thread.stop();
        // Without Redis, reports would pile up.
        if (isReporting) return;
        isReporting = true;
        entry
          .updateProgress(thread.fraction)
          .catch(() => {})
          .finally(() => (isReporting = false));
      }, REPORT_MS);
      try {
        ({ finished } = await thread.run({ ...job, files: { ...job.files, stage, holder } }));
        return finished;
      } finally {
        clearInterval(timer);
        if (!finished) rmSync(stage, { recursive: true, force: true });
      }
    },
  );
}

/** Gives the number of the attempt, whose folder holds the sample. */
async function takeJob(
  entry: Job<Order>,
  options: WorkerOptions,
  lostLock?: AbortSignal,
): Promise<number> {
  const { signal, store } = options;
  const what = `sample ${entry.data.sampleIndex} of ${entry.data.name}`;
  try {
    const job = jobOf(entry.data, store);
    log.info(`Fitting ${what}.`);
    if (await fitOnThread(job, entry, () => signal.aborted || lostLock?.aborted === true)) {
      log.info(`Finished ${what}.`);
      return entry.attemptsStarted;
    }
    if (!signal.aborted) throw new LoomError("It was called off, and a checkpoint is saved.");
  } catch (error) {
    log.warn(`Gave up ${what}. ${(error as Error).message}`);
    throw error;
  }
  await entry.moveToWait(entry.token);
  log.info(`Handed ${what} back, with a checkpoint.`);
  throw new WaitingError();
}

/** Fits the samples that `infer` puts on a queue, until the signal aborts or Redis refuses. */
export async function serveQueue(options: WorkerOptions): Promise<void> {
  const count = threadCount(options.threads);
  const { redis, address } = await connect(options.queue, null);
  const refusal = new AbortController();
  const signal = AbortSignal.any([options.signal, refusal.signal]);
  const stop = (error: Error): void => {
    refusal.abort(unusable(address, error, "Mend that, and start the worker again."));
    // At once, because BullMQ would try again without a pause, and no signal would get through.
    for (const worker of workers) void worker.close(true).catch(() => {});
  };
  const onError = (error: Error): void =>
    isRefusal(error) ? stop(error) : log.debug(`Queue: ${error.message}`);
  const warnOfLoss = (): void =>
    log.warn(`Lost Redis at ${address}. Trying again until it is back.`);
  redis.on("ready", () => redis.once("reconnecting", warnOfLoss)).once("reconnecting", warnOfLoss);
  redis.on("error", onError);
  // One BullMQ worker for each thread, so that a run limited by time can count them.
  const workers = Array.from({ length: count }, () => {
    const worker: Worker<Order> = new Worker<Order>(
      QUEUE_NAME,
      (entry, _token, lostLock) => takeJob(entry, { ...options, signal }, lostLock),
      { connection: redis, autorun: false, ...STALLING },
    );
    worker
      .waitUntilReady()
      .then(() => worker.run())
      .catch((error) => signal.aborted || stop(error));
    return worker.on("lockRenewalFailed", () => worker.cancelAllJobs()).on("error", onError);
  });
  log.info(`Taking samples from ${address}, ${count} at a time, in ${storeFolder(options.store)}.`);
  if (!signal.aborted) await once(signal, "abort");
  // Without Redis a job cannot be handed back, and waiting to do so would never end.
  await Promise.allSettled(workers.map((worker) => worker.close(redis.status !== "ready")));
  redis.disconnect();
  refusal.signal.throwIfAborted();
}
