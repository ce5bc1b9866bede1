/** Whether running longer has helped. */
import { deviation, mean } from "d3-array";
import { fixed } from "../../../plot/format.js";
import { HARMLESS_CHANGE } from "../../../preql/summary/trace.js";
import type { SampleProgress } from "../../answers/progress.js";
import { keep, recall } from "../kept.js";

/** Each sample's logp in the fit before this one, if this tab has seen it. The store keeps no such fit. */
export function earlierLogps(dataset: string, now: number[]): number[] | undefined {
  const key = `logp ${dataset}`;
  const [last, beforeLast] = recall<(number[] | undefined)[]>(key) ?? [];
  if (String(last) === String(now)) return beforeLast ?? undefined;
  keep(key, [now, last]);
  return last;
}

/** The samples' mean gain must be worth having, and beyond twice its standard error. */
function verdictOn(gains: number[]): string {
  const [gain = 0, spread = 0] = [mean(gains), deviation(gains)];
  const hasHelped = gain > Math.max(HARMLESS_CHANGE, (2 * spread) / Math.sqrt(gains.length));
  return `Running longer has ${hasHelped ? "helped" : "not clearly helped"}`;
}

export function logpGainText(before: number[], after: number[]): string {
  const count = Math.min(before.length, after.length);
  const [from, to] = [before, after].map((logps) => fixed(mean(logps.slice(0, count)) ?? 0));
  const gains = before.slice(0, count).map((logp, at) => after[at] - logp);
  return `${verdictOn(gains)}: the log probability of a held-out row went from ${from} to ${to}.`;
}

/** By the logged scores, which say less, since they also pay for the groups. */
export function scoreGainText(samples: SampleProgress[]): string {
  const gains = samples.flatMap(({ gain, state }) => (state === "finished" ? (gain ?? []) : []));
  if (gains.length === 0) return "";
  const soFar = samples.some(({ state }) => state !== "finished") ? " so far" : "";
  return `${verdictOn(gains)}${soFar}, to judge by the score, which changed by ${fixed(mean(gains) ?? 0)} nats a row.`;
}
