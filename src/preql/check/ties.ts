/** Two cells of a row that hold the same value: one was copied, or the columns often agree. */
import type { Value } from "../../schema/codec.js";
import type { Slip } from "./rates.js";
import { type Entry, isGap, type WrittenColumn } from "./written-column.js";

/** A value this common in its column, or a tie this common in a pair, needs no copying. */
const COMMON_SHARE = 0.05;
/** P(the value is ordinary in its place), for a natural tie over that for a copy; and the same for odd. */
const [IF_ORDINARY, IF_ODD] = [0.9 / 0.3, 0.1 / 0.7];
/** The prior odds that two columns tie by nature, now and then. */
const PRIOR_ODDS = 0.02;
const SURE_ODDS = 100;

export interface Tie {
  column: WrittenColumn;
  source: WrittenColumn;
}

export function tiesIn(
  columns: readonly WrittenColumn[],
  cells: readonly (Entry | undefined)[],
): Tie[] {
  const holders = new Map<Value, WrittenColumn[]>();
  cells.forEach((entry, at) => {
    if (!entry || isGap(entry)) return;
    const others = holders.get(entry.reading);
    if (others) others.push(columns[at]);
    else holders.set(entry.reading, [columns[at]]);
  });
  const ties: Tie[] = [];
  for (const tied of holders.values()) {
    tied.forEach((column, at) => {
      const source = tied[at - 1] ?? tied[at + 1];
      const { count } = cells[column.position] as Entry;
      if (source && count <= COMMON_SHARE * column.cells.length) ties.push({ column, source });
    });
  }
  return ties;
}

const keyOf = ({ column, source }: Tie): string => `${column.position} ${source.position}`;

export class TieRecord {
  private readonly pairs = new Map<string, { count: number; logEvidence: number }>();

  constructor(private readonly columnCount: number) {}

  add(tie: Tie, isOrdinary: boolean): void {
    const { count = 0, logEvidence = 0 } = this.pairs.get(keyOf(tie)) ?? {};
    this.pairs.set(keyOf(tie), {
      count: count + 1,
      logEvidence: logEvidence + Math.log(isOrdinary ? IF_ORDINARY : IF_ODD),
    });
  }

  slipOf({ column, source }: Tie): Slip {
    const isBeside = Math.abs(column.position - source.position) === 1;
    return {
      kind: "copy",
      variant: source.name,
      share: isBeside ? 0.25 : 0.5 / this.columnCount,
      likelihood: 1,
    };
  }

  /** The odds that the ties of this pair are natural, where cells are copied at this rate. */
  naturalOdds(tie: Tie, rate: number): number {
    const { count = 0, logEvidence = 0 } = this.pairs.get(keyOf(tie)) ?? {};
    const rowCount = tie.column.cells.length;
    const odds = (Math.exp(logEvidence) * PRIOR_ODDS) / Math.min(rate * rowCount, 1);
    return count > COMMON_SHARE * rowCount || odds > SURE_ODDS ? Infinity : odds;
  }
}
