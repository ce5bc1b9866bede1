import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { log } from "../../common/log.js";
import { packageVersion } from "../../common/node/version.js";
import { type ChainCheckpoint, CHECKPOINT_LAYOUT } from "../../sampler/chain.js";
import { DamagedFileError } from "../../store/errors.js";
import { readMessage } from "../../store/input.js";
import { writeMessage } from "../../store/output.js";
import { SAMPLE, samplePath } from "../../store/paths.js";
import type { SampleJob } from "./job.js";

/** A sample's `checkpoint.pb.gz`. Only the same job, run by the same version of loom, resumes it. */
export class CheckpointFile {
  private readonly path: string;
  private readonly identity: string;

  constructor(dataset: string, { sampleIndex, recipe }: SampleJob) {
    this.path = join(dataset, samplePath(sampleIndex, SAMPLE.checkpoint));
    this.identity = JSON.stringify([packageVersion(), CHECKPOINT_LAYOUT, sampleIndex, recipe]);
  }

  read(): ChainCheckpoint | undefined {
    if (!existsSync(this.path)) return undefined;
    try {
      const { run, chain } = readMessage("Checkpoint", this.path);
      // A copy, because typed arrays cannot be laid over bytes at just any offset.
      return run === this.identity
        ? (deserialize(new Uint8Array(chain)) as ChainCheckpoint)
        : undefined;
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      log.warn(`${this.path} is damaged, so that sample starts again.`);
      rmSync(this.path, { force: true });
      return undefined;
    }
  }

  write(chain: ChainCheckpoint): void {
    writeMessage("Checkpoint", this.path, { run: this.identity, chain: serialize(chain) });
  }
}
