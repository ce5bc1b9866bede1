import { createFeatureTable, type FeatureTable } from "../../../model/feature-table.js";
import { indexAt, runningTotalsOf } from "../../../model/predictive/laws/numerics.js";
import { Random } from "../../../model/random.js";
import { type Parameters, type PlantedModel, STEPS_PER_UNIT } from "./plant.js";

export interface RowOptions {
  rowCount: number;
  /** The chance that a cell is observed. Default 1. */
  density?: number;
  seed?: number;
}

export interface PlantedRows {
  table: FeatureTable;
  /** By kind, then by row. */
  groupIds: Int32Array[];
}

function cellDrawer(parameters: Parameters): (random: Random) => number {
  if ("rate" in parameters) return (random) => random.poisson(parameters.rate);
  if ("mean" in parameters) {
    const { mean, deviation } = parameters;
    return (random) =>
      Math.round((mean + deviation * random.normal()) * STEPS_PER_UNIT) / STEPS_PER_UNIT;
  }
  const totals = runningTotalsOf(parameters.probabilities);
  return (random) => indexAt(totals, random.uniform());
}

/** The rows are the same however they are batched. */
export function* plantedRows(
  { features, kinds }: PlantedModel,
  { rowCount, density = 1, seed = 0 }: RowOptions,
  batchRows: number,
): Generator<PlantedRows> {
  const random = new Random(seed, 1);
  const totals = kinds.map(({ weights }) => runningTotalsOf(weights));
  const drawers = kinds.map(({ parameters }) =>
    parameters.map((byGroup) => byGroup.map(cellDrawer)),
  );
  for (let first = 0; first < rowCount; first += batchRows) {
    const table = createFeatureTable(features, Math.min(batchRows, rowCount - first));
    const groupIds = kinds.map(() => new Int32Array(table.rowCount));
    for (let row = 0; row < table.rowCount; row++) {
      table.rowIds[row] = first + row;
      for (let kind = 0; kind < kinds.length; kind++) {
        const { featureIds } = kinds[kind];
        const group = (groupIds[kind][row] = indexAt(totals[kind], random.uniform()));
        for (let i = 0; i < featureIds.length; i++) {
          if (density < 1 && random.uniform() >= density) continue;
          table.columns[featureIds[i]][row] = drawers[kind][i][group](random);
        }
      }
    }
    yield { table, groupIds };
  }
}
