import { threadCount } from "../../common/workers.js";
import { type IngestedRows, type Problem, problemOf } from "../../dataset/dataset.js";
import { annealedRowCount, type SampleJob } from "./job.js";
import { runJobs, type RunJobsOptions } from "./run-jobs.js";
import { withThreads } from "./thread.js";

/** Runs jobs on threads of this process, which share one copy of the table if it fits in memory. */
export function runLocally(
  jobs: readonly SampleJob[],
  rows: IngestedRows,
  options: RunJobsOptions & { threads?: number },
): Promise<void> {
  const isWhole = jobs.every(
    (job) => !job.files || annealedRowCount(job, rows.features, rows.rowCount) === rows.rowCount,
  );
  const count = Math.min(threadCount(options.threads), jobs.length);
  const loadProblem = (): Problem | undefined => (isWhole ? problemOf(rows) : undefined);
  return withThreads(count, loadProblem, (threads) => runJobs(jobs, threads, options));
}
