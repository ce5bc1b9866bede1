import { Random } from "../../model/random.js";
import type { Chain } from "../../sampler/chain.js";
import { type ChainContext, defaultBudget, fitChain } from "../../sampler/fit.js";
import type { Plan, Problem } from "../../sampler/plan.js";
import { type JobMonitor, type JobResult, latestSettings, type SampleJob } from "./job.js";

/** Keep a sample's other random streams apart from its chain's. */
export const STREAMS = { shuffle: 0x5f01, absorb: 0x5f02, continuation: 0x5f03 };

function planOf({ sampleIndex, recipe, seconds }: SampleJob, problem: Problem): Plan {
  const { seed, budget: chosen, moves, kinds, independent, focus } = latestSettings(recipe);
  const budget = seconds ? { seconds } : (chosen ?? defaultBudget(problem));
  const turn = recipe.continuations.length;
  // A continuation must not replay the random numbers of the runs before it.
  const freshSeed = turn > 0 ? new Random(seed, STREAMS.continuation, turn).uint32() : seed;
  return { seed: freshSeed, sampleIndex, budget, moves, kinds, independent, focus };
}

/** The same whether or not there is a `record`, which alone knows of files. */
export function anneal(
  job: SampleJob,
  problem: Problem,
  monitor: JobMonitor,
  record: ChainContext = {},
): Promise<Chain> {
  return fitChain(problem, planOf(job, problem), {
    ...record,
    beforeRound(chain) {
      record.beforeRound?.(chain);
      monitor.report(chain.progress);
      return monitor.shouldStop();
    },
  });
}

/** A job that has no files hands its sample back. */
export async function fitUnstored(
  job: SampleJob,
  problem: Problem,
  monitor: JobMonitor,
): Promise<JobResult> {
  const chain = await anneal(job, problem, monitor);
  return { finished: chain.finished, fitted: chain.finished ? chain.result() : undefined };
}
