import type { Piscina } from "piscina";
import { isOutOfMemory } from "../common/memory.js";
import { threadPool } from "../common/node/threads.js";
import { threadCount } from "../common/workers.js";
import type { Workload } from "../explorer/workloads.js";
import type { ResponseContent, Job, JobOutcome } from "./job.js";
import { Refusal } from "./limits.js";

/** Requests whose cost does not grow with the table have threads to themselves, and so has the explorer. */
export type PoolName = "quick" | "heavy" | Workload;

const IDLE_MS = 10 * 60_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A waiting heavy request may hold a large body. */
const waitingIn = (name: PoolName): number => (name === "quick" ? 1024 : 32);

function poolOf(name: PoolName, threads: number): Piscina<Job, JobOutcome> {
  const limits = {
    minThreads: 1,
    maxThreads: threads,
    maxQueue: waitingIn(name),
    idleTimeout: IDLE_MS,
  };
  return threadPool("request", limits);
}

/** The threads that answer requests, so that the one that takes them is never busy. */
export class Workers {
  private readonly pools: Partial<Record<PoolName, Piscina<Job, JobOutcome>>>;

  constructor(threads = threadCount()) {
    this.pools = { quick: poolOf("quick", 2), heavy: poolOf("heavy", Math.max(threads, 2)) };
  }

  /** `stop` ends the job's thread, as its time limit does. */
  async run(name: PoolName, job: Job, stop = new AbortController()): Promise<ResponseContent> {
    // The explorer's threads start when it first asks.
    const pool = (this.pools[name] ??= poolOf(name, 1));
    if (pool.queueSize >= waitingIn(name))
      throw new Refusal(503, "Too many requests are waiting. Try again in a moment.");
    const { timeout } = job.limits;
    const timer = setTimeout(() => stop.abort(), Math.min(timeout * 1000, LONGEST_TIMER_MS));
    try {
      const outcome = await pool.run(job, { signal: stop.signal });
      if ("error" in outcome) throw new Refusal(outcome.status, outcome.error);
      return outcome;
    } catch (error) {
      if (isOutOfMemory(error))
        throw new Refusal(413, "The request ran out of memory. Ask for less.");
      if (!stop.signal.aborted) throw error;
      throw new Refusal(
        504,
        `The request took more than ${timeout} s. Ask for less, or raise the server's --timeout.`,
      );
    } finally {
      clearTimeout(timer);
    }
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.pools).map((pool) => pool.destroy()));
  }
}
