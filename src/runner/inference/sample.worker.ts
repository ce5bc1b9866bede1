import { LoomError } from "../../common/errors.js";
import { fitSample } from "./fit-sample.js";
import type { JobMonitor } from "./job.js";
import type { ThreadReply, ThreadRequest } from "./thread.js";

export default async function work({
  job,
  problem,
  stop,
  fraction,
}: ThreadRequest): Promise<ThreadReply> {
  const monitor: JobMonitor = {
    report: (done) => void (fraction[0] = done),
    shouldStop: () => Atomics.load(stop, 0) === 1,
  };
  try {
    return await fitSample(job, monitor, problem);
  } catch (error) {
    if (error instanceof LoomError) return { refusal: error.message };
    throw error;
  }
}
