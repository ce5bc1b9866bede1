import { join } from "node:path";
import type { Chain, ChainCheckpoint } from "../../sampler/chain.js";
import { isHolder, SupersededError } from "../../store/holder.js";
import { SAMPLE, samplePath } from "../../store/paths.js";
import { writeModel } from "../../store/samples.js";
import { CheckpointFile } from "./checkpoint.js";
import { appendToLog, beginLog } from "./infer-log.js";
import type { StoredJob } from "./job.js";

/** The log gets a message at each such share of the run, if enough rounds have paid for it. */
const LOG_STEP = 0.025;
/** A message costs up to a round. Those of a run's end show whether it has settled, so are worth more. */
const LOG_ROUNDS = { early: 25, late: 2 };
const LATE_PROGRESS = 0.75;
/** A slow run gets one this often too, unless that would take more than this share of the time. */
const LOG_PERIOD_MS = 2000;
const LOG_SHARE = 0.02;

/** Keeps a running chain's first model, log and checkpoints in its sample's folder. */
export class Recorder {
  readonly saved: ChainCheckpoint | undefined;
  readonly home: string;
  private readonly checkpoint: CheckpointFile;
  private logged = { progress: -Infinity, at: -Infinity, cost: 0 };
  private roundsSinceLog = 0;
  private savedAt = performance.now();

  constructor(private readonly job: StoredJob) {
    this.home = join(job.files.dataset, samplePath(job.sampleIndex));
    this.checkpoint = new CheckpointFile(job.files.dataset, job);
    this.saved = this.checkpoint.read();
  }

  begin(first: Chain, current: Chain): void {
    this.assertHeld();
    writeModel(join(this.job.files.stage, SAMPLE.init), first.result().sample);
    beginLog(join(this.home, SAMPLE.log), this.saved && current.progress);
  }

  afterRound(chain: Chain): void {
    const { logged } = this;
    const now = performance.now();
    const { progress } = chain;
    const isPaidFor =
      ++this.roundsSinceLog >= (progress < LATE_PROGRESS ? LOG_ROUNDS.early : LOG_ROUNDS.late);
    const isOverdue = now - logged.at >= Math.max(LOG_PERIOD_MS, logged.cost / LOG_SHARE);
    if (isOverdue || (isPaidFor && progress >= logged.progress + LOG_STEP)) {
      this.log(chain);
      this.roundsSinceLog = 0;
      this.logged = { progress, at: now, cost: performance.now() - now };
    }
    if (now - this.savedAt >= this.job.files.checkpointSeconds * 1000) this.save(chain);
  }

  log(chain: Chain, finished = false): void {
    const status = chain.status();
    this.assertHeld();
    appendToLog(join(this.home, SAMPLE.log), status, finished);
  }

  save(chain: Chain): void {
    this.assertHeld();
    this.checkpoint.write(chain.checkpoint());
    this.savedAt = performance.now();
  }

  private assertHeld(): void {
    const { holder } = this.job.files;
    if (holder && !isHolder(this.home, holder)) throw new SupersededError();
  }
}
