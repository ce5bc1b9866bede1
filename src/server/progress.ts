import { crc32 } from "node:zlib";
import type { InferenceProgress, SampleProgress } from "../explorer/answers/progress.js";
import { tracesOf } from "../plot/figures/trace.js";
import { isBeingWritten } from "../store/lock.js";
import { SAMPLE, samplePath } from "../store/paths.js";
import { readSampleLog } from "../store/sample-log.js";
import { DatasetView } from "../store/view.js";

/** From the logs alone, so that it needs no finished sample. */
export function progressOf(folder: string): InferenceProgress {
  const view = new DatasetView(folder);
  const logs = view
    .sampleNumbers()
    .map((sample) => ({ sample, entries: readSampleLog(folder, sample) }));
  const samples = logs.map(({ sample, entries }): SampleProgress => {
    const last = entries.at(-1);
    const hasModel = view.has(samplePath(sample, SAMPLE.model));
    const isUnderWay = last?.finished === false || (last?.progress ?? 1) < 1 || !hasModel;
    const state =
      isUnderWay && isBeingWritten(folder, sample) ? "running" : hasModel ? "finished" : "stopped";
    const progress = state === "finished" ? 1 : (last?.progress ?? 0);
    return { sample, state, progress, groups: [...(last?.summary?.categoryCounts ?? [])] };
  });
  return { revision: crc32(view.stamp()), samples, traces: tracesOf(logs) };
}
