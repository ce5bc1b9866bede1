import type { Estimate } from "../types.js";

/** The mean of `count` terms and its standard error, from their sum and that of their squares. */
export function averageOf(total: number, squares: number, count: number): Estimate {
  const value = total / count;
  const variance = Math.max(squares - value * total, 0) / Math.max(count - 1, 1);
  return { value, standardError: Math.sqrt(variance / count) };
}
