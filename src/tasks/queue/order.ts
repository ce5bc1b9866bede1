import { existsSync } from "node:fs";
import { basename, join, relative, sep } from "node:path";
import { LoomError } from "../../common/errors.js";
import { packageVersion } from "../../common/node/version.js";
import type { SampleJob, StoredJob } from "../../runner/inference/job.js";
import { STAGING } from "../../store/change.js";
import { datasetFolder } from "../../store/paths.js";

export const QUEUE_NAME = "loom";

/** Rises when workers and `infer` change how they share the store. */
const PROTOCOL = 2;
const ownVersion = (): string => `${packageVersion()} (queue protocol ${PROTOCOL})`;

/** A job as it lies in Redis. It holds no absolute path, as machines mount the store differently. */
export interface Order extends Omit<SampleJob, "files"> {
  version: string;
  name: string;
  /** The parts of the staging folder's path within the dataset. */
  stage: string[];
  checkpointSeconds: number;
}

export function orderOf({ files, ...job }: StoredJob): Order {
  return {
    ...job,
    version: ownVersion(),
    name: basename(files.dataset),
    stage: relative(files.dataset, files.stage).split(sep),
    checkpointSeconds: files.checkpointSeconds,
  };
}

/** Each attempt writes apart from the others, so that a worker that was given up spoils nothing. */
export function attemptFolder({ files }: StoredJob, attempt: number): string {
  return `${files.stage}.attempt.${attempt}`;
}

/** The job in this machine's paths. Whatever the order says, they lie within one dataset. */
export function jobOf(order: Order, store?: string): StoredJob {
  const { version, name, stage, checkpointSeconds, sampleIndex, recipe, seconds } = order;
  if (version !== ownVersion()) {
    throw new LoomError(`It runs loom ${ownVersion()}, and the job is from loom ${version}.`);
  }
  const dataset = datasetFolder(name, store);
  const [top, ...inner] = stage;
  const isStaged =
    top === STAGING && inner.length > 0 && inner.every((part) => /^\w[\w.@]*$/.test(part));
  if (!isStaged || !Number.isInteger(sampleIndex)) throw new LoomError("The job is malformed.");
  if (!existsSync(join(dataset, ...stage))) {
    throw new LoomError(
      `It finds no running inference in ${dataset}. Its LOOM_STORE must be the same shared folder.`,
    );
  }
  // The last checkpoint saves the work should `loom infer` die before it puts the sample in place.
  const files = { dataset, stage: join(dataset, ...stage), checkpointSeconds, awaitsOthers: true };
  return { sampleIndex, recipe, seconds, files };
}
