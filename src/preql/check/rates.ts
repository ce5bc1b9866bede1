/** The kinds of error, each with the share of cells that it is taken to spoil until a table shows otherwise. */
const PRIOR_RATES = {
  typo: 2e-4,
  /** Another case, accent or mark between words. */
  spelling: 2e-4,
  /** The right number or date, written another way. */
  format: 1e-4,
  /** A shifted decimal point, another unit or sign, a wrong year. */
  unit: 1e-4,
  /** A missing-value code. */
  code: 1e-4,
  /** The value of another cell in the row. */
  copy: 5e-5,
  /** Cells that have changed places. */
  swap: 2e-5,
  /** A value that would suit another row. */
  stranger: 1e-4,
  /** A value that would suit none. */
  wild: 3e-5,
};

export type ErrorKind = keyof typeof PRIOR_RATES;

/** How many errors the priors are worth: of the table's rate, a column's rate, and a variant's share. */
const [TABLE_PRIOR, COLUMN_PRIOR, VARIANT_PRIOR] = [0.3, 2, 5];
/** Learning starts from so high a rate, so that a table's errors cannot pass for its variety. */
const FIRST_RATE = 1e-3;
/** New rows have at least this multiple of the prior rates. */
const NEW_ROW_FACTOR = 3;
/** And they have at least this rate of texts that have no place in their column. */
const NEW_ROW_UNKNOWN_TEXT = 5e-4;

/** One way in which a cell may have gone wrong. */
export interface Slip {
  kind: ErrorKind;
  /** Such as the factor of a unit, with its prior share among the errors of its kind. */
  variant: string;
  share: number;
  /** The probability of what was written, given the variant and what was meant. */
  likelihood: number;
}

/** Expected numbers of errors of one kind. */
class Tally {
  total = 0;
  readonly byVariant = new Map<string, number>();

  add(variant: string, count: number): void {
    this.total += count;
    this.byVariant.set(variant, (this.byVariant.get(variant) ?? 0) + count);
  }

  /** The mean of a Dirichlet posterior. */
  share(variant: string, prior: number, own: number): number {
    const count = Math.max((this.byVariant.get(variant) ?? 0) - own, 0);
    return (count + VARIANT_PRIOR * prior) / (Math.max(this.total - own, count) + VARIANT_PRIOR);
  }
}

/** How many cells of a column could have an error of a kind. */
export type Exposure = (column: number, kind: ErrorKind) => number;

/** The rate of each kind of error in each column, shrunk towards the table's, and that towards the prior. */
export class ErrorRates {
  private readonly kinds = new Map<
    ErrorKind,
    { table: Tally; columns: Tally[]; cells: number[]; tableCells: number }
  >();

  constructor(
    columnCount: number,
    exposure: Exposure,
    private readonly isFirst = false,
  ) {
    for (const kind of Object.keys(PRIOR_RATES) as ErrorKind[]) {
      const cells = Array.from({ length: columnCount }, (_, column) => exposure(column, kind));
      const tableCells = cells.reduce((a, b) => a + b, 0);
      this.kinds.set(kind, {
        table: new Tally(),
        columns: cells.map(() => new Tally()),
        cells,
        tableCells,
      });
    }
  }

  add(column: number, { kind, variant }: Slip, count: number): void {
    const tallies = this.kinds.get(kind);
    tallies?.table.add(variant, count);
    tallies?.columns[column].add(variant, count);
  }

  /**
   * The chance that a cell suffers this variant. `own` errors are left out of the counts: those
   * of the value that is judged. With `isNew`, the row need not be as clean as the fitted ones.
   */
  rate(column: number, { kind, variant, share }: Slip, own = 0, isNew = false): number {
    const tallies = this.kinds.get(kind);
    const prior = PRIOR_RATES[kind];
    if (!tallies || this.isFirst)
      return share * (kind === "stranger" || kind === "wild" ? prior : FIRST_RATE);
    const { table, columns, cells, tableCells } = tallies;
    const others = ({ total }: Tally): number => Math.max(total - own, 0);
    const inTable = (others(table) + TABLE_PRIOR) / (tableCells + TABLE_PRIOR / prior);
    const tableShare = table.share(variant, share, own);
    // A code is its own variant, so the errors that are left in can only show the other codes' rate.
    const exposed = cells[column] * (kind === "code" && own > 0 ? 1 - tableShare : 1);
    const inColumn = (others(columns[column]) + COLUMN_PRIOR) / (exposed + COLUMN_PRIOR / inTable);
    const rate = inColumn * columns[column].share(variant, tableShare, own);
    if (!isNew) return rate;
    return Math.max(
      rate,
      kind === "wild" && variant === "text" ? NEW_ROW_UNKNOWN_TEXT : NEW_ROW_FACTOR * prior * share,
    );
  }
}
