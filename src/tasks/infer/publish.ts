import { join } from "node:path";
import type { SampleJob, StoredJob } from "../../runner/inference/job.js";
import { writeRecipe } from "../../runner/inference/recipe-file.js";
import type { Change } from "../../store/change.js";
import { dismissHolder } from "../../store/holder.js";
import { CONSENSUS, SAMPLE, samplePath } from "../../store/paths.js";
import type { DatasetWriter } from "../../store/writer.js";
import type { RunPlan } from "./run-plan.js";

/**
 * Puts a run's samples in place. New ones appear one by one as they finish. Replacements appear
 * all at once, so that no query meets a mixture of two runs.
 */
export class Publisher {
  readonly jobs: StoredJob[];
  private readonly changes = new Map<number, Change>();
  private readonly last: Change;

  constructor(
    writer: DatasetWriter,
    private readonly plan: RunPlan,
    checkpointSeconds: number,
  ) {
    const { folder: dataset } = writer;
    const { replaces } = plan;
    this.last = writer.begin();
    // Every sample is announced first, so that the same run can be taken up after a crash.
    for (const { sampleIndex, recipe } of replaces ? [] : plan.jobs.toReversed()) {
      writeRecipe(join(dataset, samplePath(sampleIndex, SAMPLE.config)), recipe);
    }
    this.jobs = plan.jobs.map((job) => {
      const change = replaces ? this.last : writer.begin();
      const stage = change.stageInto(samplePath(job.sampleIndex));
      dismissHolder(join(dataset, samplePath(job.sampleIndex)));
      for (const file of [SAMPLE.checkpoint, SAMPLE.holder])
        change.remove(samplePath(job.sampleIndex, file));
      this.changes.set(job.sampleIndex, change);
      return { ...job, files: { dataset, stage, checkpointSeconds, awaitsOthers: replaces } };
    });
  }

  sampleFinished({ sampleIndex }: SampleJob): void {
    if (!this.plan.replaces) this.changes.get(sampleIndex)?.commit();
  }

  /** The consensus of the former samples goes, if the run may touch it. */
  runFinished(holdsDataset: boolean): void {
    const { replaces, dropped } = this.plan;
    if (!replaces && dropped.length === 0 && !(holdsDataset && this.jobs.length > 0)) return;
    for (const index of dropped) this.last.remove(samplePath(index));
    if (holdsDataset) this.last.remove(CONSENSUS);
    this.last.commit();
  }
}
