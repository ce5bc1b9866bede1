import { serveThread } from "../../common/serve-thread.js";
import { fitSample } from "./fit-sample.js";
import type { SampleRequest } from "./thread.js";

serveThread(({ job, problem, stop }: SampleRequest, report) =>
  fitSample(job, { report, shouldStop: () => !!stop && Atomics.load(stop, 0) === 1 }, problem),
);
