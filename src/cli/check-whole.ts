import { UsageError } from "./failure.js";

export function checkWhole(
  flag: string,
  value: number | undefined,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): void {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return;
  const limit = most < Number.MAX_SAFE_INTEGER ? `to ${most}` : "up";
  throw new UsageError(`--${flag} must be a whole number from ${least} ${limit}.`);
}
