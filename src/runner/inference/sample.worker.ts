import { parentPort, workerData } from "node:worker_threads";
import { LoomError } from "../../common/errors.js";
import { fitSample } from "./fit-sample.js";
import type { JobMonitor } from "./job.js";
import type { ThreadReply, ThreadRequest, ThreadSignals } from "./thread.js";

const { stop, fraction } = workerData as ThreadSignals;

const monitor: JobMonitor = {
  report: (done) => void (fraction[0] = done),
  shouldStop: () => Atomics.load(stop, 0) === 1,
};

async function answer({ job, problem }: ThreadRequest): Promise<ThreadReply> {
  try {
    return await fitSample(job, monitor, problem);
  } catch (error) {
    if (error instanceof LoomError) return { refusal: error.message };
    throw error;
  }
}

parentPort?.on("message", async (request: ThreadRequest) =>
  parentPort?.postMessage(await answer(request)),
);
