import { isMissingQuantity, isUsualMissing, missingTest } from "../table/spelling/missing.js";
import { type Coding, layersOf } from "./transforms.js";

/** No usual spelling of a missing value begins with a digit, but for `1.#IND` and its kin. */
function looksLikeNumber(cell: string): boolean {
  const first = cell.charCodeAt(0);
  return first >= 48 && first <= 57 && cell.charCodeAt(2) !== 35;
}

/** Tests for the spellings listed, and for the usual ones unless the column has them as values. */
export function missingCellTest(
  coding: Coding,
  spellings: readonly string[] = [],
): (cell: string) => boolean {
  const layers = layersOf(coding);
  const innermost = layers[layers.length - 1];
  const isListed = missingTest(spellings, innermost.form === "number" ? innermost.decimal : ".");
  const isUsual = ["number", "date"].includes(innermost.form) ? isMissingQuantity : isUsualMissing;
  const values = layers.flatMap((layer) =>
    layer.form === "levels" ? layer.levels : layer.form === "mixed" ? (layer.labels ?? []) : [],
  );
  const kept = new Set(values.filter(isUsual));
  return (cell) => isListed(cell) || (!looksLikeNumber(cell) && isUsual(cell) && !kept.has(cell));
}
