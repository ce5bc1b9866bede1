import { isProgram } from "../../common/program.js";
import { threadCount } from "../../common/threads.js";
import type { IngestedRows } from "../../runner/dataset/dataset.js";
import { annealedRowCount, problemOf } from "../../runner/inference/fit-sample.js";
import type { SampleJob } from "../../runner/inference/job.js";
import { hasShortRounds, MainLane } from "../../runner/inference/main-lane.js";
import { runJobs, type RunJobsOptions } from "../../runner/inference/run-jobs.js";
import { withThreads } from "../../runner/inference/thread.js";

/** Runs jobs on threads of this process, which share one copy of the table if it fits in memory. */
export function runLocally(
  jobs: readonly SampleJob[],
  rows: IngestedRows,
  options: RunJobsOptions & { threads?: number },
): Promise<void> {
  const isWhole = jobs.every(
    (job) => !job.files || annealedRowCount(job, rows.features, rows.rowCount) === rows.rowCount,
  );
  // The library leaves its host's main thread free.
  const joinsIn = isWhole && isProgram() && hasShortRounds(rows);
  const count = Math.min(threadCount(options.threads), jobs.length);
  return withThreads(joinsIn ? count - 1 : count, (threads) => {
    const problem = isWhole ? problemOf(rows, rows.table()) : undefined;
    for (const thread of threads) thread.problem = problem;
    return runJobs(
      jobs,
      joinsIn && problem ? [...threads, new MainLane(problem)] : threads,
      options,
    );
  });
}
