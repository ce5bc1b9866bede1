import { LoomError } from "../common/errors.js";
import { enumeratePosterior } from "../sampler/enumerate.js";
import { loadRows, type RowsOptions } from "./ingest/load-rows.js";

/** Beyond this, a chain all but never meets a partition twice. */
const MOST_CELLS = 100;

export interface PosteriorEnumOptions extends RowsOptions {
  count: number;
  skip: number;
  seed: number;
}

/** The partitions that a long chain visits, each as `[features] {rows} {rows} | [features] …`. */
export async function posteriorEnum(
  options: PosteriorEnumOptions,
): Promise<{ partition: string; visits: number; score: number }[]> {
  const rows = await loadRows(options);
  const { features, rowCount, transforms } = rows;
  if (rowCount * features.length > MOST_CELLS) {
    throw new LoomError(
      `This table has ${rowCount} rows of ${features.length} features, and posterior-enum takes ${MOST_CELLS} cells at the most. Use "loom run" for a table of this size.`,
    );
  }
  const ids = rows.ids();
  const problem = { features, table: rows.table(), hyperpriors: transforms.hyperpriors };
  return enumeratePosterior(problem, options).map(({ kinds, visits, score }) => {
    const described = kinds.map(({ featureIds, groups }) => {
      const members = groups.map((group) => `{${group.map((row) => ids[row]).join(" ")}}`);
      return `[${featureIds.map((id) => features[id].name).join(" ")}] ${members.join(" ")}`;
    });
    return { partition: described.join(" | "), visits, score };
  });
}
