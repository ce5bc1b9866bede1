import type { Value } from "../schema/codec.js";

/** Consecutive rows of an answer, column by column. */
export interface Block {
  rowCount: number;
  cells: readonly (readonly Value[])[];
}

/** Rows that are made a block at a time. Records can be built from them with no array for each. */
export class BlockRows implements Iterable<Value[]> {
  constructor(readonly blocks: Iterable<Block>) {}

  *[Symbol.iterator](): Generator<Value[]> {
    for (const { rowCount, cells } of this.blocks) {
      for (let row = 0; row < rowCount; row++) {
        const values = new Array<Value>(cells.length);
        for (let i = 0; i < values.length; i++) values[i] = cells[i][row];
        yield values;
      }
    }
  }
}
