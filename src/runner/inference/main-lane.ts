import { setImmediate } from "node:timers/promises";
import { levelCountOf } from "../../model/feature.js";
import type { IngestedRows } from "../dataset/dataset.js";
import { observationCountOf } from "../../sampler/observations.js";
import type { Problem } from "../../sampler/plan.js";
import { fitSample } from "./fit-sample.js";
import type { JobMonitor, JobResult, Lane, SampleJob } from "./job.js";

/** How long signals, timers and other lanes' results may wait, beyond the round in hand. */
const TURN_MS = 10;

/** A round's length grows with the cells, and with a feature's levels times its groups. */
const SHORT_ROUND = { cells: 2_000_000, levels: 1000 };

/** Whether the main thread can fit these rows and still answer Ctrl-C. A row counts once for each copy. */
export function hasShortRounds(rows: IngestedRows): boolean {
  const { features, rowCount, transforms } = rows;
  const isFew = (count: number): boolean => count * features.length <= SHORT_ROUND.cells;
  return (
    features.every((feature) => levelCountOf(feature) <= SHORT_ROUND.levels) &&
    isFew(rowCount) &&
    (!transforms.weighting || isFew(observationCountOf(rows.table())))
  );
}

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
