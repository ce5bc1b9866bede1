/** The form in which real and drawn cells are compared and changed: two lists of numbers a column. */
import { mix32 } from "../../model/random.js";

/** The codes that every column has. A `WITHHELD` cell holds something that may not be given out. */
export const [GAP, NUMBER, WITHHELD, FIRST_LEVEL] = [0, 1, 2, 3];

export interface CodedCells {
  codes: Int32Array;
  /** NaN unless the code is `NUMBER`; there, until a number is drawn. Empty in a column of levels. */
  numbers: Float64Array;
}

export function withheldCells(count: number, hasNumbers: boolean): CodedCells {
  return {
    codes: new Int32Array(count).fill(WITHHELD),
    numbers: new Float64Array(hasNumbers ? count : 0).fill(NaN),
  };
}

export function cellsAt({ codes, numbers }: CodedCells, rows: Int32Array): CodedCells {
  return {
    codes: rows.map((row) => codes[row]),
    numbers: numbers.length > 0 ? Float64Array.from(rows, (row) => numbers[row]) : numbers,
  };
}

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** A hash of 53 bits, built up cell by cell. */
export class RowHash {
  private first = 0;
  private second = 0;

  add(code: number, number: number): void {
    // Adding 0 turns −0 into 0.
    double[0] = code === NUMBER ? number + 0 : code + Math.PI;
    this.first = mix32(mix32(this.first + words[0] + 1) ^ words[1]);
    this.second = mix32(mix32(this.second ^ words[1]) + words[0] + 0x9e3779b9);
  }

  /** Also begins the next row. */
  take(): number {
    const hash = this.first * 2 ** 21 + (this.second >>> 11);
    this.first = this.second = 0;
    return hash;
  }
}
