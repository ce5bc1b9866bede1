import type { Feature } from "../../../../src/model/feature.js";
import {
  type PlantedModel,
  plantModel,
  type PlantOptions,
} from "../../../../src/runner/steps/generate/plant.js";
import {
  type PlantedRows,
  plantedRows,
  type RowOptions,
} from "../../../../src/runner/steps/generate/rows.js";

/** A planted model and at least one row from it, in memory. */
export function generateTable(
  features: readonly Feature[],
  options: PlantOptions & RowOptions,
): PlantedModel & PlantedRows {
  const model = plantModel(features, options);
  const [rows] = plantedRows(model, options, options.rowCount);
  return { ...model, ...rows };
}
