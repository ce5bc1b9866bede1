import { existsSync } from "node:fs";
import { log } from "../../common/log.js";
import { DamagedFileError } from "../../store/errors.js";
import { readMessage } from "../../store/input.js";
import { writeMessage } from "../../store/output.js";

/** A sample's `checkpoint.pb.gz`. It is only ever resumed by a job with the same `identity`. */
export class CheckpointFile {
  constructor(
    private readonly path: string,
    private readonly identity: string,
  ) {}

  read(): Uint8Array | undefined {
    if (!existsSync(this.path)) return undefined;
    try {
      const { run, chain } = readMessage("Checkpoint", this.path);
      // A copy, because typed arrays cannot be laid over bytes at just any offset.
      return run === this.identity ? new Uint8Array(chain) : undefined;
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      log.warn(`${this.path} is damaged, so that sample starts again.`);
      return undefined;
    }
  }

  write(chain: Uint8Array): void {
    writeMessage("Checkpoint", this.path, { run: this.identity, chain });
  }
}
