import { DAY } from "../../common/time.js";

/** An instant, and the minutes by which it was written ahead of UTC. */
export type ZonedInstant = readonly [instant: number, offset: number];

/** Of zones that share their rules, these are the ones that people know. */
const BEST_KNOWN = [
  ...["New_York", "Chicago", "Denver", "Los_Angeles"].map((city) => `America/${city}`),
  ...["Europe/London", "Europe/Berlin", "Europe/Athens", "Australia/Sydney", "Pacific/Auckland"],
];

/** `+10:00`. */
export function formatOffset(minutes: number): string {
  return (minutes < 0 ? "-" : "+") + new Date(Math.abs(minutes) * 6e4).toISOString().slice(11, 16);
}

function parseOffset(text: string): number {
  const [, sign = "", hours = 0, minutes = 0] = /([-+−])(\d\d):(\d\d)/.exec(text) ?? [];
  return (sign === "+" ? 1 : -1) * (60 * Number(hours) + Number(minutes)) + 0;
}

const zones = new Map<string, (instant: number) => number>();

/**
 * The minutes by which a zone is ahead of UTC at each instant. The zone is an offset such as
 * `+10:00` or a name such as `Europe/Paris`; anything else throws a RangeError.
 */
export function offsetsIn(zone: string): (instant: number) => number {
  const offsetAt = zones.get(zone) ?? offsetFinder(zone);
  zones.set(zone, offsetAt);
  return offsetAt;
}

function offsetFinder(timeZone: string): (instant: number) => number {
  if (/^[-+][01]\d:[0-5]\d$/.test(timeZone)) {
    const offset = parseOffset(timeZone);
    return () => offset;
  }
  const format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const exactly = (instant: number): number => parseOffset(format.format(instant));
  // Intl is slow, and on most days the offset does not change.
  const byDay: Record<number, number> = {};
  const atStartOf = (day: number): number => (byDay[day] ??= exactly(day * DAY));
  return (instant) => {
    const day = Math.floor(instant / DAY);
    return atStartOf(day) === atStartOf(day + 1) ? atStartOf(day) : exactly(instant);
  };
}

/** The instant at which the zone's clocks show this time. Of a repeated hour, it is the first. */
export function instantOfLocal(local: number, zone: string): number {
  const offsetAt = offsetsIn(zone);
  const [before, after] = [offsetAt(local - DAY), offsetAt(local + DAY)];
  const holds = (offset: number): boolean => offsetAt(local - offset * 6e4) === offset;
  return local - 6e4 * (!holds(before) && holds(after) ? after : before);
}

/** A zone that gives all these offsets, daylight saving included, if there is one. */
export function zoneOf(instants: readonly ZonedInstant[]): string | undefined {
  const offsets = new Set(instants.map(([, offset]) => offset));
  if (offsets.size === 1) return formatOffset(instants[0][1]);
  if (offsets.size > 3) return undefined;
  return [...BEST_KNOWN, ...Intl.supportedValuesOf("timeZone")].find((zone) =>
    instants.every(([instant, offset]) => offsetsIn(zone)(instant) === offset),
  );
}
