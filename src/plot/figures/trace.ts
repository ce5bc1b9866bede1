import type { TraceEntry } from "../../dataset/dataset.js";
import type { Figure, Traces } from "../figure.js";
import type { Plotter } from "./plotter.js";

const POINTS = 200;

export interface SampleLog {
  sample: number;
  entries: readonly TraceEntry[];
}

/** Scores are divided by the rows placed, as these grow in number during the run. */
function pointsOf({ entries }: SampleLog): Traces["samples"][number]["points"] {
  const stride = Math.ceil(entries.length / POINTS);
  return entries.flatMap(({ scores, progress }, at) => {
    const score = (scores?.score ?? NaN) / (scores?.assignedObjectCount ?? NaN);
    const isKept = (entries.length - 1 - at) % stride === 0 && Number.isFinite(score);
    const isWhole = scores?.assignedObjectCount === scores?.totalObjectCount;
    return isKept ? [{ x: progress ?? (at + 1) / entries.length, y: score, isWhole }] : [];
  });
}

export function tracesOf(logs: SampleLog[]): Figure & Traces {
  return {
    chart: "traces",
    title: "Scores during inference",
    subtitle:
      "A line for each sample, faint while it adds the rows. After that, a line that stays level has converged. Its height also depends on its number of kinds and groups.",
    samples: logs
      .map((log) => ({ sample: log.sample, points: pointsOf(log) }))
      .filter(({ points }) => points.length > 0),
  };
}

export const trace: Plotter<"trace", Traces> = ({ dataset, sampleNumbers }) =>
  tracesOf(sampleNumbers.map((sample) => ({ sample, entries: dataset.sampleLog?.(sample) ?? [] })));
