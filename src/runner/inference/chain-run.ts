import type { Chain } from "../../sampler/chain.js";
import type { CheckpointFile } from "./checkpoint.js";
import type { InferLog } from "./infer-log.js";
import type { JobMonitor } from "./job.js";

/** The log gets a message at each such share of the run, if enough rounds have paid for it. */
const LOG_STEP = 0.025;
/** A message costs up to a round. Those of a run's end show whether it has settled, so are worth more. */
const LOG_ROUNDS = { early: 25, late: 2 };
const LATE_PROGRESS = 0.75;
/** A slow run gets one this often too, unless that would take more than this share of the time. */
const LOG_PERIOD_MS = 2000;
const LOG_SHARE = 0.02;

/** Where a chain leaves its traces. */
export interface ChainRecords {
  log: InferLog;
  checkpoint: CheckpointFile;
  checkpointSeconds: number;
}

function recorder(chain: Chain, records: ChainRecords): () => void {
  let logged = { progress: -Infinity, at: -Infinity, cost: 0 };
  let roundsSince = 0;
  let savedAt = performance.now();
  return () => {
    const now = performance.now();
    const { progress } = chain;
    const isPaidFor =
      ++roundsSince >= (progress < LATE_PROGRESS ? LOG_ROUNDS.early : LOG_ROUNDS.late);
    const isOverdue = now - logged.at >= Math.max(LOG_PERIOD_MS, logged.cost / LOG_SHARE);
    if (isOverdue || (isPaidFor && progress >= logged.progress + LOG_STEP)) {
      roundsSince = 0;
      const status = chain.status();
      logged = { progress, at: now, cost: performance.now() - now };
      records.log.append(status);
    }
    if (now - savedAt >= records.checkpointSeconds * 1000) {
      records.checkpoint.write(chain.checkpoint());
      savedAt = performance.now();
    }
  };
}

/** Steps the chain to its end and gives true, or saves it and gives false when told to stop. */
export async function runChain(
  chain: Chain,
  monitor: JobMonitor,
  records?: ChainRecords,
): Promise<boolean> {
  const record = records && recorder(chain, records);
  while (!chain.finished) {
    await monitor.report(chain.progress);
    if (monitor.shouldStop()) {
      records?.checkpoint.write(chain.checkpoint());
      return false;
    }
    chain.step();
    if (!chain.finished) record?.();
  }
  return true;
}
