import { setImmediate } from "node:timers/promises";
import type { Problem } from "../sampler/plan.js";
import { fitSample } from "./fit-sample.js";
import type { JobMonitor, JobResult, Lane, SampleJob } from "./job.js";

/** How long signals, timers and other lanes' results may wait, beyond the round in hand. */
const TURN_MS = 10;

/** Fits samples on the main thread, which spares a worker's start and its own compiling. */
export class MainLane implements Lane {
  fraction = 0;
  private isStopped = false;
  private turnBegan = 0;

  private readonly monitor: JobMonitor = {
    report: async (fraction) => {
      this.fraction = fraction;
      if (performance.now() - this.turnBegan < TURN_MS) return;
      await setImmediate();
      this.turnBegan = performance.now();
    },
    shouldStop: () => this.isStopped,
  };

  constructor(private readonly problem: Problem) {}

  async run(job: SampleJob): Promise<JobResult> {
    try {
      return await fitSample(job, this.monitor, this.problem);
    } finally {
      this.fraction = 0;
    }
  }

  stop(): void {
    this.isStopped = true;
  }
}
