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

/** By the held-out rows' log probability: a gain must be worth having, and beyond twice its standard error. */
export function logpGainText(before: number[], after: number[]): string {
  const gains = before.slice(0, after.length).map((logp, at) => after[at] - logp);
  const [gain = 0, spread = 0] = [mean(gains), deviation(gains)];
  const hasHelped = gain > Math.max(HARMLESS_CHANGE, (2 * spread) / Math.sqrt(gains.length));
  const from = mean(before.slice(0, gains.length)) ?? 0;
  return `Running longer has ${hasHelped ? "helped" : "not clearly helped"}: the log probability of a held-out row went from ${fixed(from)} to ${fixed(from + gain)}.`;
}

/** By the logged scores, which say less, since they also pay for the groups. */
export function scoreGainText(samples: SampleProgress[]): string {
  const gain = mean(samples, ({ gain, state }) => (state === "finished" ? gain : undefined));
  if (gain === undefined) return "";
  return gain > HARMLESS_CHANGE
    ? `Running longer has probably helped: the score rose by ${fixed(gain)} nats a row.`
    : `Running longer has not raised the score, which changed by ${fixed(gain)} nats a row.`;
}
