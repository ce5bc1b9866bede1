import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { readMessages } from "../../store/input.js";
import type { LogMessage } from "../../store/messages.js";
import { SAMPLE, samplePath } from "../../store/paths.js";
import type { Figure, Traces } from "../figure.js";
import type { Plotter } from "./plotter.js";

const POINTS = 200;

export interface SampleLog {
  sample: number;
  entries: LogMessage["args"][];
}

/** What a sample has logged so far. Its log may be absent, or end in the middle of a message. */
export function readSampleLog(folder: string, sample: number): SampleLog {
  const entries: SampleLog["entries"] = [];
  try {
    for (const { args } of readMessages("LogMessage", join(folder, samplePath(sample, SAMPLE.log))))
      entries.push(args);
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
  }
  return { sample, entries };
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
      "A line for each sample, faint while it adds the rows. After that, lines that stay level at about one height have converged.",
    samples: logs
      .map((log) => ({ sample: log.sample, points: pointsOf(log) }))
      .filter(({ points }) => points.length > 0),
  };
}

export const trace: Plotter<"trace", Traces> = ({ dataset: { folder }, sampleNumbers }) =>
  tracesOf(
    folder === undefined ? [] : sampleNumbers.map((sample) => readSampleLog(folder, sample)),
  );
