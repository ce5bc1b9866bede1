import { format } from "d3-format";
import type { Value } from "../schema/codec.js";

export const percent = format(".0%");
export const fixed = format(".2f");

/** A cell for reading. Whole numbers stay as they are, since they may be years or codes. */
export function cellText(value: Value | undefined): string {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  return String(Math.abs(value) < 1e4 ? Number(value.toPrecision(6)) : Number(value.toFixed(2)));
}
