import { LoomError } from "./errors.js";
import { didYouMean } from "./nearest.js";
import { quote } from "./wording.js";

export const CONTROL_OPTIONS = ["onProgress", "signal"];

/** A mistyped option would otherwise be passed over in silence. */
export function refuseUnknown(options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new LoomError(`There is no option ${quote(unknown)}.${didYouMean(unknown, known)}`);
}
