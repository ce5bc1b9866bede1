// `loom run` writes a table, fits it and sums it up. Each stage opens the store afresh, and this
// spares the later ones decoding rows that the process has just had in hand.
import { isProgram } from "../../common/program.js";
import type { FeatureTable } from "../../model/feature-table.js";

let recent: { digest: string; table: FeatureTable } | undefined;

/** The library keeps nothing, since its host may live long. */
export function rememberTable(digest: string, table: FeatureTable): void {
  if (isProgram()) recent = { digest, table };
}

export function recallTable(digest: string): FeatureTable | undefined {
  return recent?.digest === digest ? recent.table : undefined;
}
