import { format } from "d3-format";
import type { Value } from "../schema/codec.js";

export const percent = format(".0%");
export const fixed = format(".2f");

/** Never rounds a possibility to 0% or 100%. */
export function chance(share: number): string {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : percent(share);
}

/** A cell for reading. Whole numbers stay as they are, since they may be years or codes. */
export function cellText(value: Value | undefined): string {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return String(Math.abs(value) < 1e4 ? Number(value.toPrecision(6)) : Number(value.toFixed(2)));
}
