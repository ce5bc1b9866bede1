/** What trees see of the real rows, and of drawn ones. */
import { type BinnedInput, binInput, binOf } from "../../boost/trees/binning.js";
import { type CodedCells, FIRST_LEVEL } from "./cells.js";
import type { RealColumn } from "./real-column.js";

/** In a wider table, trees see the inputs that are most correlated with their response. */
const MOST_INPUTS = 30;
const SCREENED_ROWS = 500;
const LEAST_TIE = 0.6;

/** The numbers or the codes of one column. */
export interface TreeInput {
  column: number;
  part: keyof CodedCells;
  real: BinnedInput;
}

export function treeInputsOf(
  { pool, levels }: RealColumn,
  column: number,
  cells: CodedCells,
): TreeInput[] {
  const inputOf = (part: keyof CodedCells, kind: "number" | "levels"): TreeInput => ({
    column,
    part,
    real: binInput(Float64Array.from(cells[part]), kind),
  });
  return [
    ...(pool ? [inputOf("numbers", "number")] : []),
    ...(levels.length > FIRST_LEVEL ? [inputOf("codes", "levels")] : []),
  ];
}

/** Drawn rows, by column. */
export class DrawnBatch {
  private readonly bins = new Map<TreeInput, Uint8Array>();

  constructor(
    readonly columns: readonly CodedCells[],
    readonly count: number,
  ) {}

  /** They are kept, so the column must have had all its corrections. */
  binsOf(input: TreeInput): Uint8Array {
    let bins = this.bins.get(input);
    if (bins) return bins;
    const values = this.columns[input.column][input.part];
    this.bins.set(input, (bins = new Uint8Array(this.count)));
    for (let row = 0; row < bins.length; row++) bins[row] = binOf(input.real.binning, values[row]);
    return bins;
  }
}

/** Of an input's bins, which stand for ranks, in the first of the `rows`: r² with the responses. */
function squaredCorrelation(
  { real: { bins } }: TreeInput,
  rows: Int32Array,
  responses: ArrayLike<number>,
): number {
  const count = Math.min(rows.length, SCREENED_ROWS);
  let [x, y, xx, yy, xy] = [0, 0, 0, 0, 0];
  for (let at = 0; at < count; at++) {
    const bin = bins[rows[at]];
    x += bin;
    y += responses[at];
    xx += bin * bin;
    yy += responses[at] * responses[at];
    xy += bin * responses[at];
  }
  return (count * xy - x * y) ** 2 / (count * xx - x * x) / (count * yy - y * y) || 0;
}

/** By column of numbers: its greatest squared rank correlation with another, if that is high. */
export function tightestTies(inputs: readonly TreeInput[]): (number | undefined)[] {
  const numbers = inputs.filter(({ part }) => part === "numbers");
  const rows = Int32Array.from(numbers[0]?.real.bins.keys() ?? []);
  const ties: number[] = [];
  numbers.forEach((one, at) => {
    for (const other of numbers.slice(0, at)) {
      const tie = squaredCorrelation(one, rows, other.real.bins);
      if (tie < LEAST_TIE) continue;
      for (const { column } of [one, other]) ties[column] = Math.max(ties[column] ?? 0, tie);
    }
  });
  return ties;
}

/** The inputs to keep. */
export function screen(
  inputs: readonly TreeInput[],
  rows: Int32Array,
  responses: Float64Array,
): TreeInput[] {
  if (inputs.length <= MOST_INPUTS) return [...inputs];
  const strengths = inputs.map((input) => squaredCorrelation(input, rows, responses));
  const order = [...inputs.keys()].sort((a, b) => strengths[b] - strengths[a]);
  return order.slice(0, MOST_INPUTS).map((at) => inputs[at]);
}
