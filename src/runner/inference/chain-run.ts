import type { Chain } from "../sampler/chain.js";
import type { CheckpointFile } from "./checkpoint.js";
import type { InferLog } from "./infer-log.js";
import type { JobMonitor } from "./job.js";

/** The log gets a message at each such share of the run, and at least this often. */
const LOG_STEP = 0.02;
const LOG_PERIOD_MS = 2000;
/** Unless that would take more than this share of the time. */
const LOG_SHARE = 0.02;
/** A message costs about a round, so this many pay for one even when a busy machine mistimes it. */
const LOG_ROUNDS = 25;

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
    const isDue = chain.progress >= logged.progress + LOG_STEP || now >= logged.at + LOG_PERIOD_MS;
    const isCheap = ++roundsSince >= LOG_ROUNDS || logged.cost <= LOG_SHARE * (now - logged.at);
    if (isDue && isCheap) {
      roundsSince = 0;
      const status = chain.status();
      logged = { progress: chain.progress, at: now, cost: performance.now() - now };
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
