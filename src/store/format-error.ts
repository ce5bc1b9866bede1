import { LoomError } from "../common/errors.js";

/** Bytes or messages that break the format. Whoever knows their source adds it to the message. */
export class FormatError extends LoomError {}

export function demand(holds: boolean, fault: string): void {
  if (!holds) throw new FormatError(fault);
}
