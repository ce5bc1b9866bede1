import { type IngestedRows, tableAt } from "../../dataset/dataset.js";
import type { Random } from "../../model/random.js";

export interface Fold {
  /** Positions in the table's order. */
  train: Int32Array;
  /** Positions in random order, so that the first few are a fair sample. */
  test: Int32Array;
}

export function dealFolds(rowCount: number, foldCount: number, random: Random): Fold[] {
  const order = random.shuffle(Int32Array.from({ length: rowCount }, (_, row) => row));
  return Array.from({ length: foldCount }, (_, fold) => ({
    train: order.filter((_, place) => place % foldCount !== fold).sort(),
    test: order.filter((_, place) => place % foldCount === fold),
  }));
}

/** The rows at these ascending positions, under the transforms of the whole table. */
export function rowsAt(rows: IngestedRows, positions: Int32Array): IngestedRows {
  const table = tableAt(rows, positions);
  return {
    transforms: rows.transforms,
    features: rows.features,
    rowCount: positions.length,
    lineage: () => rows.lineage(),
    tares: () => rows.tares(),
    table: () => table,
    ids: () => {
      const ids = rows.ids();
      return Array.from(positions, (position) => ids[position]);
    },
    *cellRows() {
      let [position, next] = [0, 0];
      for (const cells of rows.cellRows()) {
        if (position++ !== positions[next]) continue;
        next++;
        yield cells;
      }
    },
  };
}
