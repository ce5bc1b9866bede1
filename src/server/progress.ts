import { existsSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { mean } from "../common/numbers.js";
import type { InferenceProgress, SampleProgress } from "../explorer/answers/progress.js";
import { tracesOf } from "../plot/figures/trace.js";
import { finalScores } from "../preql/summary/trace.js";
import { readRecipe } from "../runner/inference/recipe-file.js";
import { stagedPaths } from "../store/change.js";
import { commandWriting } from "../store/lock.js";
import type { LogMessage } from "../store/messages.js";
import { SAMPLE, samplePath } from "../store/paths.js";
import { readSampleLog } from "../store/sample-log.js";
import { DatasetView } from "../store/view.js";

/** What the disk shows of one sample. */
interface Evidence {
  sample: number;
  entries: LogMessage["args"][];
  hasModel: boolean;
  /** A run has made room for it, and is alive or was killed. */
  isStaged: boolean;
  /** Its log is of a run that has not put it in place. */
  isBegun: boolean;
  isContinued: boolean;
}

function evidenceOf(view: DatasetView, sample: number): Evidence {
  const has = (file: string): boolean => view.has(samplePath(sample, file));
  const entries = readSampleLog(view.folder, sample);
  const [stage] = stagedPaths(view.folder, samplePath(sample));
  const last = entries.at(-1);
  const isUnfinished = last?.finished === false || (last?.progress ?? 1) < 1;
  const config = join(stage ?? view.locate(samplePath(sample)), SAMPLE.config);
  return {
    sample,
    entries,
    hasModel: has(SAMPLE.model),
    isStaged: stage !== undefined,
    isBegun: stage ? existsSync(join(stage, SAMPLE.init)) : isUnfinished || has(SAMPLE.checkpoint),
    isContinued: Boolean(readRecipe(config)?.continuations.length),
  };
}

/** From the first score to the mean of the last third, since a chain wanders. */
function gainOf({ entries }: Evidence): number | undefined {
  const scores = finalScores(entries);
  const rowCount = entries[0]?.scores?.totalObjectCount;
  if (scores.length < 2 || !rowCount) return undefined;
  return (mean(scores.slice(-Math.ceil(scores.length / 3))) - scores[0]) / rowCount;
}

/** From the logs alone, so that it needs no finished sample. */
export function progressOf(folder: string): InferenceProgress {
  const view = new DatasetView(folder);
  const all = view.sampleNumbers().map((sample) => evidenceOf(view, sample));
  // A run that was interrupted leaves no trace of the samples after those that it had begun.
  const wasInterrupted = all[0]?.isBegun && all[0].hasModel && !all[0].isStaged;
  const samples = all.map((evidence): SampleProgress => {
    const { sample, entries, hasModel, isStaged, isBegun, isContinued } = evidence;
    const isLive = commandWriting(folder, sample)?.startsWith("infer");
    const isPending = isStaged || isBegun || !hasModel || wasInterrupted;
    const last = isBegun || !isPending ? entries.at(-1) : undefined;
    const isDone = !isPending || (last?.finished && hasModel);
    const state = isDone ? "finished" : !isLive ? "stopped" : isBegun ? "running" : "waiting";
    return {
      sample,
      state,
      progress: isDone ? 1 : (last?.progress ?? 0),
      inUse: !hasModel ? "no" : isPending ? "earlier fit" : "this fit",
      groups: [...(entries.at(-1)?.summary?.categoryCounts ?? [])],
      gain: isContinued && last ? gainOf(evidence) : undefined,
    };
  });
  // The log of a sample that waits is of the run before.
  const logs = all.filter((_, at) => samples[at].progress > 0);
  const isBoosting = commandWriting(folder, 0) === "boost";
  return { revision: crc32(view.stamp()), samples, isBoosting, traces: tracesOf(logs) };
}
