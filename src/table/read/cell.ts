import { LoomError } from "../../common/errors.js";
import { LIMITS } from "../limits.js";
import { formatInstant } from "../spelling/date.js";

export const TOO_DEEP = `a cell nests more than ${LIMITS.nesting} deep, which is the limit.`;

function spellNested(value: object, depth: number): string {
  if (depth >= LIMITS.nesting) throw new LoomError(TOO_DEEP);
  if (value instanceof Uint8Array) return new TextDecoder().decode(value).trim();
  // A list reads as tags.
  const items = Array.isArray(value) || value instanceof Set || ArrayBuffer.isView(value);
  if (items) {
    const cells = Array.from(value as Iterable<unknown>, (item) => spellCell(item, depth + 1));
    return cells.filter((cell) => cell !== "").join(", ");
  }
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return entries.map(([key, item]) => `${key}: ${spellCell(item, depth + 1)}`).join(", ");
}

/** A typed value as a clean CSV file would spell it. Null, undefined and NaN are empty. */
export function spellCell(value: unknown, depth = 0): string {
  if (typeof value === "string") return value.trim().normalize();
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  if (typeof value !== "object") return String(value);
  if (!(value instanceof Date)) return spellNested(value, depth);
  const year = value.getUTCFullYear();
  if (Number.isNaN(year)) return "";
  // `formatInstant` would move such a date into the years 1 to 9999.
  return year < 1 || year > 9999 ? value.toISOString() : formatInstant(value.getTime());
}
