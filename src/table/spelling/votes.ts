/** Cells that only one reading accepts, and cells that the readings disagree about. */
export class Votes<Reading extends string> {
  readonly for = new Map<Reading, { count: number; example: string }>();
  /** A cell whose value depends on the reading. */
  contested: string | undefined;

  cast(reading: Reading, cell: string, times: number): void {
    const tally = this.for.get(reading);
    if (tally) tally.count += times;
    else this.for.set(reading, { count: times, example: cell });
  }

  /** The readings that got a vote, the strongest first. */
  ranking(): Reading[] {
    return [...this.for].sort((a, b) => b[1].count - a[1].count).map(([reading]) => reading);
  }
}

/** The reading that all columns with a say agree on. */
export function consensus<Reading extends string>(columns: Votes<Reading>[]): Reading | undefined {
  const winners = new Set(columns.flatMap((votes) => votes.ranking().slice(0, 1)));
  return winners.size === 1 ? [...winners][0] : undefined;
}

export interface Doubt<Reading> {
  given: Reading | undefined;
  /** What the rest of the table shows. */
  shown: Reading | undefined;
  assumed: Reading;
  /** Says how a cell is read, and which flag reads it the other way. */
  explain(cell: string, reading: Reading): string;
}

/** The reading to use. If a cell depends on it and nothing decides it, a note says so. */
export function settle<Reading extends string>(
  votes: Votes<Reading>,
  doubt: Doubt<Reading>,
  notes: string[],
): Reading {
  if (doubt.given) return doubt.given;
  const [first, second] = votes.ranking();
  const reading = first ?? doubt.shown ?? doubt.assumed;
  const { contested } = votes;
  if (contested !== undefined && second) {
    const examples = [first, second].map((side) => `"${votes.for.get(side)?.example}"`);
    notes.push(`both ${examples.join(" and ")} occur; ${doubt.explain(contested, reading)}`);
  } else if (contested !== undefined && !first && !doubt.shown) {
    notes.push(doubt.explain(contested, reading));
  }
  return reading;
}
