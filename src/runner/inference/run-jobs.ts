import type { TaskControl } from "../../common/progress.js";
import type { JobResult, Executor, SampleJob } from "./job.js";

const PROGRESS_PERIOD_MS = 100;

/** However short the time, a chain gets enough of it to place its rows. */
const LEAST_SECONDS = 0.01;

export interface RunJobsOptions extends TaskControl {
  /** When the last job must end, on the clock of `performance.now()`. */
  deadline?: number;
  onFinished(job: SampleJob, result: JobResult): void;
}

/**
 * An even share of the time left, when the jobs that remain run `width` at a time and each spends
 * `overhead` seconds outside its chain, writing files.
 */
export function shareOfTime(
  deadline: number,
  jobCount: number,
  width: number,
  overhead = 0,
): number {
  const secondsLeft = (deadline - performance.now()) / 1000;
  return Math.max(secondsLeft / Math.ceil(jobCount / width) - overhead, LEAST_SECONDS);
}

/**
 * Runs the jobs in order on the executors. An abort or a failure stops every executor, and is thrown once
 * they have saved their checkpoints.
 */
export async function runJobs<Job extends SampleJob>(
  jobs: readonly Job[],
  executors: readonly Executor<Job>[],
  { deadline, onFinished, onProgress, signal }: RunJobsOptions,
): Promise<void> {
  signal?.throwIfAborted();
  const waiting = [...jobs];
  const failures: unknown[] = [];
  let finishedCount = 0;

  const fail = (error: unknown): void => {
    failures.push(error);
    waiting.length = 0;
    for (const executor of executors) executor.stop();
  };
  const abort = (): void => fail(signal?.reason);
  const report = (): void => {
    const done = executors.reduce((sum, executor) => sum + executor.fraction, finishedCount);
    const detail = `${finishedCount} of ${jobs.length} samples`;
    try {
      if (failures.length > 0) return;
      onProgress?.({ stage: "infer", fraction: Math.min(done / jobs.length, 1), detail });
    } catch (error) {
      fail(error);
    }
  };
  const drain = async (executor: Executor<Job>): Promise<void> => {
    let overhead = 0;
    for (let job; (job = waiting.shift());) {
      const seconds =
        deadline && shareOfTime(deadline, waiting.length + 1, executors.length, overhead);
      const began = performance.now();
      const result = await executor.run({ seconds, ...job });
      overhead = Math.max((performance.now() - began) / 1000 - (seconds ?? 0), 0);
      if (!result.finished) return;
      onFinished(job, result);
      finishedCount++;
      report();
    }
  };

  signal?.addEventListener("abort", abort);
  const timer = setInterval(report, PROGRESS_PERIOD_MS);
  await Promise.all(executors.map((executor) => drain(executor).catch(fail)));
  clearInterval(timer);
  signal?.removeEventListener("abort", abort);
  if (failures.length > 0) throw failures[0];
}
