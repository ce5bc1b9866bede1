import { LoomError } from "../../common/errors.js";
import type { FeatureRow } from "../../model/feature-table.js";
import {
  type Feature,
  isCount,
  isReal,
  isUnbounded,
  levelCountOf,
  UNSEEN_LEVEL,
} from "../../model/feature.js";
import type { FeatureValues } from "./types.js";

/** What one request may ask for. They keep a server's memory and time within reason. */
export const LIMITS = {
  requestBytes: 2 ** 24,
  draws: 1e6,
  rowCells: 1e7,
  entropyCells: 5e7,
  entropies: 1e6,
  entropyTerms: 1e8,
};

export function checkSize(what: string, size: number, limit: number): void {
  if (size <= limit) return;
  throw new LoomError(
    `The request is too large: ${what} is ${size}, and may be ${limit}. Split it.`,
  );
}

export function checkCount(what: string, count: number, least: number): void {
  if (Number.isInteger(count) && count >= least) return;
  throw new LoomError(`The ${what} must be a whole number from ${least} up, not ${count}.`);
}

export function checkFeatureIds(features: readonly Feature[], featureIds: readonly number[]): void {
  for (const id of featureIds) {
    if (Number.isInteger(id) && features[id]) continue;
    throw new LoomError(`There is no feature ${id}. Their ids are 0 to ${features.length - 1}.`);
  }
}

function isValueOf(feature: Feature, value: number): boolean {
  if (isReal(feature)) return Number.isFinite(value);
  if (!Number.isInteger(value) || value < 0) return false;
  if (isCount(feature) || value < levelCountOf(feature)) return true;
  return isUnbounded(feature) && value === UNSEEN_LEVEL;
}

export function rowOf(features: readonly Feature[], values: FeatureValues): FeatureRow {
  if (values.length > features.length) {
    throw new LoomError(`A row has ${values.length} values for ${features.length} features.`);
  }
  const row = new Float64Array(features.length);
  features.forEach((feature, id) => {
    const value = values[id] ?? NaN;
    if (!Number.isNaN(value) && !isValueOf(feature, value)) {
      throw new LoomError(
        `${value} is out of range for feature ${id}, ${JSON.stringify(feature.name)}.`,
      );
    }
    row[id] = value;
  });
  return row;
}
