import { serveThread } from "../../common/serve-thread.js";
import { fitUnstored } from "./anneal.js";
import type { SampleRequest } from "./thread.js";

serveThread(({ job, problem }: Required<SampleRequest>, report) =>
  fitUnstored(job, problem, { report, shouldStop: () => false }),
);
