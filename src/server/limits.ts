import { LoomError } from "../common/errors.js";
import type { Option } from "../preql/declaration.js";

/** What one request may ask of a server. */
export interface Limits {
  /** Mebibytes in its body. */
  maxBody: number;
  /** Any of its counts: rows to draw, bins, draws for an estimate. */
  maxCount: number;
  /** Cells in its answer. */
  maxCells: number;
  /** Seconds, waiting included. */
  timeout: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxBody: 32,
  maxCount: 100_000,
  maxCells: 5_000_000,
  timeout: 120,
};

/** A request that is turned down with a status of its own. Any other LoomError is a 400. */
export class Refusal extends LoomError {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const statusOf = (error: LoomError): number =>
  error instanceof Refusal ? error.status : 400;

export function checkCounts(
  options: Readonly<Record<string, Option>>,
  input: Readonly<Record<string, unknown>>,
  { maxCount }: Limits,
): void {
  for (const [name, { kind }] of Object.entries(options)) {
    const count = input[name];
    if (kind !== "count" || typeof count !== "number" || count <= maxCount) continue;
    throw new Refusal(
      413,
      `"${name}" is ${count}, and this server allows ${maxCount}. Ask for less, or raise its --max-count.`,
    );
  }
}

export function checkCells(cells: number, { maxCells }: Limits): void {
  if (cells <= maxCells) return;
  throw new Refusal(
    413,
    `The answer would have more than ${maxCells} cells. Ask for less, or raise the server's --max-cells.`,
  );
}
