/** What trees see of the real rows, and of drawn ones. */
import { type BinnedInput, binInput, binOf } from "../../boost/trees/binning.js";
import { once } from "../../common/once.js";
import type { Random } from "../../model/random.js";
import { type CodedCells, FIRST_LEVEL, GAP } from "./cells.js";
import type { RealColumn } from "./real-column.js";

/** In a wider table, trees see the inputs that are most correlated with their response. */
const MOST_INPUTS = 30;
const SCREENED_ROWS = 500;

/** The numbers or the codes of one column. */
export class TreeInput {
  readonly real: BinnedInput;
  /** The same with each gap filled at random, as long as the drawn rows have no gaps to match. */
  readonly filled: BinnedInput;

  constructor(
    readonly column: number,
    private readonly part: keyof CodedCells,
    cells: CodedCells,
    random: Random,
  ) {
    this.real = binInput(Float64Array.from(cells[part]), part === "codes" ? "levels" : "number");
    const present = this.real.bins.filter((_, row) => cells.codes[row] !== GAP);
    const bins = this.real.bins.map((bin, row) =>
      cells.codes[row] === GAP ? present[random.below(present.length)] : bin,
    );
    this.filled = { ...this.real, bins };
  }

  binsOf(cells: CodedCells): Uint8Array {
    const values = cells[this.part];
    const bins = new Uint8Array(values.length);
    for (let row = 0; row < bins.length; row++) bins[row] = binOf(this.real.binning, values[row]);
    return bins;
  }
}

export function inputsOf(
  { pool, levels }: RealColumn,
  position: number,
  cells: CodedCells,
  random: Random,
): TreeInput[] {
  const parts = [
    ...(pool ? (["numbers"] as const) : []),
    ...(levels.length > FIRST_LEVEL ? (["codes"] as const) : []),
  ];
  return parts.map((part) => new TreeInput(position, part, cells, random));
}

/** Drawn rows, by column, with the bins of those columns that have not changed since. */
export class DrawnRows {
  private readonly bins = new Map<TreeInput, () => Uint8Array>();

  constructor(
    readonly columns: readonly CodedCells[],
    readonly count: number,
  ) {}

  binsOf(input: TreeInput): Uint8Array {
    const bins = this.bins.get(input) ?? once(() => input.binsOf(this.columns[input.column]));
    this.bins.set(input, bins);
    return bins();
  }

  changed(column: number): void {
    for (const input of this.bins.keys()) if (input.column === column) this.bins.delete(input);
  }
}

/** The positions of the inputs to keep. Bins stand for ranks. */
export function screen(
  inputs: readonly BinnedInput[],
  rows: Int32Array,
  responses: Float64Array,
): number[] {
  if (inputs.length <= MOST_INPUTS) return [...inputs.keys()];
  const count = Math.min(rows.length, SCREENED_ROWS);
  const strengths = inputs.map(({ bins }) => {
    let [x, y, xx, xy] = [0, 0, 0, 0];
    for (let at = 0; at < count; at++) {
      const bin = bins[rows[at]];
      x += bin;
      y += responses[at];
      xx += bin * bin;
      xy += bin * responses[at];
    }
    // The squared correlation, times the response's variance, which all share.
    return (xy - (x * y) / count) ** 2 / (xx - (x * x) / count) || 0;
  });
  return [...inputs.keys()].sort((a, b) => strengths[b] - strengths[a]).slice(0, MOST_INPUTS);
}
