import { quantile } from "d3-array";
import { LEAST_ROWS, mostByChance, shareOf, shareText, TOO_FEW } from "./limits.js";
import type { RowPoints } from "./points.js";
import type { Sides } from "./sides.js";
import type { PartOutcome } from "./types.js";

/** Every real row is a candidate, so a large table gets fewer probes. */
const PROBES = { least: 200, most: 2000, cells: 2e8 };
/** The distances within which these shares of real rows have another, and how many more rows may lie so near. */
const RADII = [
  { share: 0.01, tolerance: 0.02 },
  { share: 0.1, tolerance: 0.05 },
  { share: 0.5, tolerance: 0.1 },
];
/** Two real rows are often each other's nearest, and then tell the same. */
const CLUMP = 2;

/** For some rows of each side, the distance to the nearest real row. */
export interface Nearness {
  /** Each to the nearest other. That row is fresh to the rest, so no rows need be held out. */
  real: number[];
  audited: number[];
  /** Some real rows differ in one column at most, so a fresh row could equal one by chance. */
  hasNearTies: boolean;
}

export function nearnessOf(sides: Sides, points: RowPoints): Nearness {
  const { realCount } = sides;
  const affordable = Math.floor(PROBES.cells / (realCount * points.width));
  const count = Math.min(Math.max(affordable, PROBES.least), PROBES.most);
  const [real, audited] = [sides.real, sides.audited].map(({ rows }) =>
    rows.slice(0, count).map((row) => ({ row, ...points.nearest(row, realCount) })),
  );
  const hasNearTies = real.some(({ row, at }) => {
    const other = points.at(at);
    return at >= 0 && points.at(row).filter((cell, column) => cell !== other[column]).length <= 1;
  });
  const [ofReal, ofAudited] = [real, audited].map((side) => side.map(({ distance }) => distance));
  return { real: ofReal, audited: ofAudited, hasNearTies };
}

export function closenessOf({ real, audited }: Nearness): PartOutcome {
  if (Math.min(real.length, audited.length) < LEAST_ROWS) return TOO_FEW;
  // Among repeated rows the radii would be 0, and a copy with any noise would lie beyond them.
  const apart = real.filter((distance) => distance > 0);
  return RADII.map(({ share, tolerance }) => {
    const radius = quantile(apart, share) ?? 0;
    const [ofReal, ofAudited] = [real, audited].map((distances) => ({
      // Round-off must not part equal distances.
      count: distances.filter((distance) => distance <= radius * (1 + 1e-6)).length,
      total: distances.length,
    }));
    const [value, fresh] = [shareOf(ofAudited), shareOf(ofReal)];
    const most = mostByChance({ ...ofReal, clump: CLUMP }, audited.length, RADII.length);
    const limit = Math.max(most / audited.length, fresh + tolerance);
    const detail = `${shareText(value)} of rows lie within ${Number(radius.toPrecision(2))} of a real row (fresh rows: ${shareText(fresh)}, limit ${shareText(limit)})`;
    return { columns: [], value, fresh, limit, detail };
  });
}
