import { chanceOfSoMany, type MarkCount } from "../quality/drift/fisher.js";
import type { AuditCheck } from "./types.js";

/** The chance that noise alone fails a part, shared among its checks. */
export const FALSE_ALARM = 0.005;
/** The standard errors that a normal estimate exceeds with that chance. */
export const STANDARD_ERRORS = 2.58;
/** With fewer rows on either side, anything would pass for a sample of the table. */
export const LEAST_ROWS = 50;
export const TOO_FEW = { reason: `It takes ${LEAST_ROWS} rows on each side.` };

/** Of real rows, each as if it were fresh. Where marks come in clumps of this size, they tell less. */
export interface FreshCount extends MarkCount {
  clump?: number;
}

export const shareOf = ({ count, total }: MarkCount): number => count / total || 0;

/**
 * The most of `total` rows that can have a mark before Fisher's exact test, at its share of the
 * false alarms among so many checks, finds it commoner than in real rows.
 */
export function mostByChance(fresh: FreshCount, total: number, checks: number): number {
  const { clump = 1 } = fresh;
  const size = Math.ceil(fresh.total / clump);
  const real = { count: Math.min(Math.ceil(fresh.count / clump), size), total: size };
  let [low, high] = [0, total];
  while (low < high) {
    const count = Math.ceil((low + high) / 2);
    if (chanceOfSoMany(real, { count, total }) > FALSE_ALARM / checks) low = count;
    else high = count - 1;
  }
  return low;
}

/** With a decimal where the share is small, as a limit and a value can lie close together. */
export const shareText = (share: number): string =>
  `${Number((100 * Math.min(share, 1)).toFixed(share < 0.1 ? 1 : 0))}%`;

/** 0 at what fresh rows would give, and 1 at the limit. It ranks the checks of a part. */
export function severityOf({ value, fresh, limit }: AuditCheck): number {
  if (limit > fresh) return (value - fresh) / (limit - fresh);
  return value > limit ? 1e9 * value : 0;
}
