/** Ids in the pattern of the real ones, of which none is real and none comes twice. */
import { greatest, rollup } from "d3-array";
import type { Random } from "../../../model/random.js";
import { CodeSequence, codePatterns, RUN, slotCountOf } from "./codes.js";
import { formOf, type Makers, sharedPatterns } from "./form.js";

/** Ids count the rows if they use at least this share of the numbers in their range. */
const LEAST_DENSITY = 0.1;
/** A pattern must fit this share of the ids, or else a coarser one is taken. */
const LEAST_FIT = 0.5;
const SURVEYED_IDS = 2000;

/** Goes on from the last of ids such as 1, 2, 3 or INV-007, INV-008. */
function counterOf(ids: readonly string[]): (() => string) | undefined {
  const [, prefix = "", , suffix = ""] = /^(.*?)(\d+)(\D*)$/.exec(ids[0]) ?? [];
  let [low, high, width] = [Infinity, 0, Infinity];
  for (const id of ids) {
    const digits = id.slice(prefix.length, id.length - suffix.length);
    if (id !== prefix + digits + suffix || !/^\d{1,15}$/.test(digits)) return undefined;
    [low, high] = [Math.min(low, Number(digits)), Math.max(high, Number(digits))];
    width = Math.min(width, digits.length);
  }
  if (ids.length < LEAST_DENSITY * (high - low)) return undefined;
  return () => prefix + String(++high).padStart(width, "0") + suffix;
}

/** Once the pattern's codes are used up, they come again with the lap's number after them. */
function codesOf(ids: readonly string[], k: number, random: Random): () => string {
  const some = ids.slice(0, SURVEYED_IDS);
  const runs = some.flatMap((id) => [...new Set(id.match(RUN))]);
  const counts = rollup(runs, ({ length }) => length, String);
  const least = Math.max(k, LEAST_FIT * some.length);
  const tiers = some.map(codePatterns(some, (run) => (counts.get(run) ?? 0) >= least));
  const commonest = [0, 1, 2].map((tier) => {
    const patterns = rollup(
      tiers,
      ({ length }) => length,
      (each) => each[tier] ?? each[0],
    );
    return greatest(patterns, ([, count]) => count) ?? (["", 0] as const);
  });
  const [pattern] = commonest.find(([, count]) => count >= least) ?? commonest[2];
  const sequence = new CodeSequence(slotCountOf(pattern) > 0 ? pattern : "", random);
  const real = new Set(ids);
  let made = 0;
  return () => {
    for (;;) {
      const id = sequence.next() + (Math.floor(made++ / sequence.size) || "");
      if (id !== "" && !real.has(id)) return id;
    }
  };
}

export function idMaker(
  name: string,
  ids: readonly string[],
  k: number,
  random: Random,
  makers: Makers,
): () => string {
  const counter = counterOf(ids);
  if (counter) return counter;
  const values = ids.map((text) => ({ reading: text, text, count: 1 }));
  const form = formOf(name, "id", values, k);
  if (!form || form.kind === "code") return codesOf(ids, k, random);
  // Words run out, and to remember those used would take memory. So each ends in its own number.
  const [make, patterns] = [form.maker(random, makers), sharedPatterns(form, values, k)];
  const real = new Set(ids);
  let made = 0;
  return () => {
    const text = make(patterns[random.below(patterns.length)]);
    if (form.kind === "email") return text;
    while (real.has(`${text} ${++made}`));
    return `${text} ${made}`;
  };
}
