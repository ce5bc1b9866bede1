import type { FeatureRow } from "../feature-table.js";
import {
  type Feature,
  type Interval,
  isCount,
  isReal,
  isUnbounded,
  levelCountOf,
  supportOf,
} from "../feature.js";
import type { Condition, Evidence, FeatureEvent } from "./evidence.js";

/**
 * Evidence in the one form that feature models see. Values are `admitted`. Events are sorted,
 * disjoint, within the support, and only on features that have no value.
 */
export interface Known {
  values: FeatureRow;
  events: ReadonlyMap<number, FeatureEvent>;
  /** Those with a value or an event. */
  featureIds: number[];
  /** Added to the log probability: −∞ for a contradiction, and finite for a value out of bounds. */
  logPenalty: number;
}

const NO_EVENTS: Known["events"] = new Map();

/** What a value just beyond a bound costs, in nats. */
const BEYOND_BOUND = 30;

/** Of a discrete feature, counting a dpd's code for the unseen levels. */
export function codeCountOf(feature: Feature): number {
  return levelCountOf(feature) + (isUnbounded(feature) ? 1 : 0);
}

export function nothingKnown(features: readonly Feature[]): Known {
  const values = new Float64Array(features.length).fill(NaN);
  return { values, events: NO_EVENTS, featureIds: [], logPenalty: 0 };
}

export function alternativesOf(condition: Condition): readonly Evidence[] {
  return Array.isArray(condition) ? condition : [condition as Evidence];
}

/** A real beyond its support becomes the nearest bound, and all unseen levels become one code. */
export function admitted(feature: Feature, value: number): number {
  if (isUnbounded(feature))
    return value < 0 ? levelCountOf(feature) : Math.min(value, levelCountOf(feature));
  if (!isReal(feature)) return value;
  const { lower = -Infinity, upper = Infinity, step = 0 } = feature;
  return value < lower - step / 2 ? lower : value > upper + step / 2 ? upper : value;
}

/** The cost of scoring `value` as `standIn`, which `admitted` gave. It falls with their distance. */
export function logPenaltyOf(feature: Feature, value: number, standIn: number): number {
  if (!isReal(feature)) {
    const isPossible =
      Number.isInteger(standIn) &&
      standIn >= 0 &&
      (isCount(feature) || standIn < codeCountOf(feature));
    return isPossible ? 0 : -Infinity;
  }
  if (value === standIn) return 0;
  const unit = feature.step || Math.abs(standIn) || 1;
  return -BEYOND_BOUND - 2 * Math.log1p(Math.min(Math.abs(value - standIn) / unit, 1e300));
}

export function holds(event: FeatureEvent, value: number): boolean {
  for (const { low, high } of event) if (low <= value && value <= high) return true;
  return false;
}

export function intersection(first: FeatureEvent, second: FeatureEvent): FeatureEvent {
  return first
    .flatMap((a) =>
      second.map((b) => ({ low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) })),
    )
    .filter(({ low, high }) => low <= high);
}

export function rangeOf(feature: Feature): Interval {
  if (isReal(feature)) return supportOf(feature);
  if (isCount(feature)) return { low: 0, high: Infinity };
  return { low: 0, high: codeCountOf(feature) - 1 };
}

function tidied(feature: Feature, event: FeatureEvent): FeatureEvent {
  const isContinuous = isReal(feature);
  const unseen = isUnbounded(feature) ? levelCountOf(feature) : Infinity;
  const whole = isContinuous
    ? event
    : event.map(({ low, high }) => ({
        low: Math.min(Math.ceil(low), unseen),
        high: Math.floor(high),
      }));
  const merged: Interval[] = [];
  for (const next of intersection(whole, [rangeOf(feature)]).toSorted((a, b) => a.low - b.low)) {
    const last = merged.at(-1);
    if (last && next.low <= last.high + (isContinuous ? 0 : 1))
      last.high = Math.max(last.high, next.high);
    else merged.push(next);
  }
  return merged;
}

/** What is known once `evidence` holds as well. */
export function withEvidence(
  features: readonly Feature[],
  known: Known,
  evidence: Evidence,
): Known {
  const values = known.values.slice();
  const featureIds = known.featureIds.slice();
  let { logPenalty } = known;
  const stated = evidence.values ?? [];
  for (let id = 0; id < stated.length; id++) {
    const value = stated[id];
    if (Number.isNaN(value)) continue;
    const standIn = admitted(features[id], value);
    if (Number.isNaN(values[id])) {
      logPenalty += logPenaltyOf(features[id], value, standIn);
      if (!known.events.has(id)) featureIds.push(id);
    } else if (values[id] !== standIn) logPenalty = -Infinity;
    values[id] = standIn;
  }
  if (known.events.size === 0 && !evidence.events?.size) {
    return { values, events: NO_EVENTS, featureIds, logPenalty };
  }

  const events = new Map(known.events);
  for (const [id, event] of evidence.events ?? []) {
    const [earlier, later] = [events.get(id), tidied(features[id], event)];
    if (!earlier && Number.isNaN(values[id])) featureIds.push(id);
    events.set(id, earlier ? intersection(earlier, later) : later);
  }
  for (const [id, event] of events) {
    const hasValue = !Number.isNaN(values[id]);
    if (hasValue ? !holds(event, values[id]) : event.length === 0) logPenalty = -Infinity;
    if (hasValue) events.delete(id);
  }
  return { values, events, featureIds, logPenalty };
}

/** The features of which `more` says something that `known` does not. */
export function addedFeatureIds(known: Known, more: Known): number[] {
  return more.featureIds.filter(
    (id) =>
      !Object.is(more.values[id], known.values[id]) || more.events.get(id) !== known.events.get(id),
  );
}
