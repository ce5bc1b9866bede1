import type { Feature } from "./feature.js";
import { hashText, mix32 } from "./random.js";

/** The value of a real cell as the statistics hold it, before any warp. */
export type Dequantizer = (value: number, rowId: number, copy?: number) => number;

/**
 * Spreads a real's recorded values evenly over their recording step, so that repeated values
 * cannot drive a group's variance to zero. The offset depends on the cell's identity alone, which
 * lets a query or an edit take a cell out of the statistics exactly.
 */
export function dequantizerOf({ name, step }: Feature): Dequantizer {
  if (!step) return (value) => value;
  const salt = hashText(name);
  return (value, rowId, copy = 0) => {
    const bits = mix32(mix32(salt + Math.imul(copy, 0x9e3779b9)) ^ mix32(rowId));
    return value + step * ((bits + 0.5) / 2 ** 32 - 0.5);
  };
}
