// Finds the strongly tied pairs among many facets, in time that grows with their number and not its
// square. Each facet becomes yes-or-no indicators. Those that are correlated tend to lie on the same
// side of a random hyperplane (Charikar, 2002), so sorting by several such sides brings them together.
import { sum, upTo } from "../../common/numbers.js";
import { Random } from "../../model/random.js";
import { type Facet, GAP } from "./facets.js";

/** Up to this many facets, every pair is compared. */
const FEW_FACETS = 100;
/** An indicator has a bit for each of at most 32 × this many rows. */
const WORDS = 24;
const HYPERPLANES = 128;
/** Each sorting goes by this many hyperplanes, and an indicator then meets this many neighbours. */
const SORTING = { times: 48, sides: 16, neighbours: 8 };
/** How many of those that it has met an indicator keeps. */
const PARTNERS = 8;

interface Indicator {
  facet: number;
  /** By row, as bits. */
  holds: Int32Array;
  observed: Int32Array;
  /** The most strongly tied first. */
  partners: { facet: number; strength: number }[];
}

/** The number of bits that are set in both. */
function overlap(a: Int32Array, b: Int32Array): number {
  let count = 0;
  for (let word = 0; word < WORDS; word++) {
    let bits = a[word] & b[word];
    bits -= (bits >>> 1) & 0x55555555;
    bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
    count += Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** The upper half of the bins shows a tie that rises or falls, and the middle half one that turns. */
function indicatorsOf(bins: Int8Array, binCount: number, facet: number): Indicator[] {
  const length = Math.min(bins.length, 32 * WORDS);
  const some = upTo(length).map((at) => bins[Math.floor((at * bins.length) / length)]);
  const counts = new Array<number>(binCount).fill(0);
  for (const bin of some) if (bin !== GAP) counts[bin]++;
  const total = sum(counts);
  let below = 0;
  const ranks = counts.map((count) => ((below += count) - count / 2) / total);
  const bitsWhere = (test: (rank: number) => boolean): Int32Array => {
    const bits = new Int32Array(WORDS);
    some.forEach((bin, row) => (bits[row >> 5] |= Number(bin !== GAP && test(ranks[bin])) << row));
    return bits;
  };
  const observed = bitsWhere(() => true);
  return [(rank: number) => rank > 0.5, (rank: number) => Math.abs(rank - 0.5) < 0.25]
    .slice(0, Math.max(counts.filter(Boolean).length - 1, 0))
    .map((test) => ({ facet, holds: bitsWhere(test), observed, partners: [] }));
}

/** Pearson's χ² of the rows that have both. */
function strengthOf(a: Indicator, b: Indicator): number {
  const n = overlap(a.observed, b.observed);
  const x = overlap(a.holds, b.observed);
  const y = overlap(b.holds, a.observed);
  return (n * (n * overlap(a.holds, b.holds) - x * y) ** 2) / (x * (n - x) * y * (n - y)) || 0;
}

function offer({ partners }: Indicator, facet: number, strength: number): void {
  if (strength <= (partners[PARTNERS - 1]?.strength ?? 0)) return;
  if (partners.some((partner) => partner.facet === facet)) return;
  partners.push({ facet, strength });
  partners.sort((a, b) => b.strength - a.strength).splice(PARTNERS);
}

function findPartners(indicators: Indicator[], facets: readonly Facet[], random: Random): void {
  const planes = upTo(HYPERPLANES).map(() => Int32Array.from(upTo(WORDS), () => random.uint32()));
  const sides = indicators.map(({ holds, observed }) => {
    const mean = overlap(holds, holds) / overlap(observed, observed);
    return planes.map((plane) => Number(overlap(holds, plane) > mean * overlap(observed, plane)));
  });
  for (let time = 0; time < SORTING.times; time++) {
    const [lead, ...chosen] = upTo(SORTING.sides).map(() => random.below(HYPERPLANES));
    // An indicator and its opposite get one key.
    const keys = sides.map((own) => chosen.reduce((key, at) => 2 * key + (own[at] ^ own[lead]), 0));
    const sorted = upTo(keys.length).sort((a, b) => keys[a] - keys[b]);
    sorted.forEach((own, place) => {
      for (const other of sorted.slice(place + 1, place + 1 + SORTING.neighbours)) {
        const [a, b] = [indicators[own], indicators[other]];
        if (facets[a.facet].column === facets[b.facet].column) continue;
        const strength = strengthOf(a, b);
        offer(a, b.facet, strength);
        offer(b, a.facet, strength);
      }
    });
  }
}

/** Every pair of a few facets. Of many, each with those that it is most tied to in either set. */
export function pairsAmong(facets: readonly Facet[]): [Facet, Facet][] {
  if (facets.length <= FEW_FACETS) {
    return facets.flatMap((b, at) =>
      facets.slice(0, at).flatMap((a): [Facet, Facet][] => (a.column === b.column ? [] : [[a, b]])),
    );
  }
  const pairs = new Map<number, [Facet, Facet]>();
  for (const set of [0, 1]) {
    const indicators = facets.flatMap(({ bins, binCount }, at) =>
      indicatorsOf(bins[set], binCount, at),
    );
    findPartners(indicators, facets, new Random(set));
    for (const { facet, partners } of indicators) {
      for (const partner of partners) {
        const [a, b] = [Math.min(facet, partner.facet), Math.max(facet, partner.facet)];
        pairs.set(a * facets.length + b, [facets[a], facets[b]]);
      }
    }
  }
  return [...pairs.values()];
}
