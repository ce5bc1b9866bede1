import { threadCount } from "../../common/threads.js";
import type { IngestedRows } from "../../runner/dataset/dataset.js";
import { annealedRowCount, problemOf } from "../../runner/inference/fit-sample.js";
import type { SampleJob } from "../../runner/inference/job.js";
import { runJobs, type RunJobsOptions } from "../../runner/inference/run-jobs.js";
import { withThreads } from "../../runner/inference/thread.js";

/** Runs jobs on threads of this process, which share one copy of the table if it fits in memory. */
export function runLocally(
  jobs: readonly SampleJob[],
  rows: IngestedRows,
  options: RunJobsOptions & { threads?: number },
): Promise<void> {
  return withThreads(Math.min(threadCount(options.threads), jobs.length), (threads) => {
    const isWhole = (job: SampleJob): boolean =>
      !job.files || annealedRowCount(job, rows.features, rows.rowCount) === rows.rowCount;
    const problem = jobs.every(isWhole) ? problemOf(rows, rows.table()) : undefined;
    for (const thread of threads) thread.problem = problem;
    return runJobs(jobs, threads, options);
  });
}
