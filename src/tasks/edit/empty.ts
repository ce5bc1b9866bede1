import { LoomError } from "../../common/errors.js";
import { type Dataset, datasetOf, problemOf } from "../../dataset/dataset.js";
import { RowCollector } from "../../dataset/encode.js";
import { Random } from "../../model/random.js";
import { loadCodebook } from "../../runner/read-codebook.js";
import { reviseSample } from "../../sampler/revise.js";
import { surveyTable } from "../../schema/survey/survey.js";
import type { Table } from "../../table/table.js";

export interface EmptyOptions {
  /** The table's columns: a schema.csv, or a codebook. Without it, the first rows bring them. */
  schema?: string | object;
  /** How many samples follow the edits. By default 8. */
  samples?: number;
}

const MAX_SAMPLES = 1000;

/** A table without rows, and samples that are ready for them. */
export async function emptyDataset({ schema, samples = 8 }: EmptyOptions): Promise<Dataset> {
  if (!Number.isInteger(samples) || samples < 1 || samples > MAX_SAMPLES) {
    throw new LoomError(`samples must be a whole number from 1 to ${MAX_SAMPLES}, not ${samples}.`);
  }
  const codebook = await loadCodebook(schema);
  const columns = codebook?.columns.map(({ name }) => name) ?? [];
  const table: Table = {
    name: "The empty table",
    files: [],
    columns,
    hints: {},
    notes: [],
    async *batches() {},
  };
  const { transforms } = await surveyTable(table, { codebook, allowEmpty: true });
  const rows = new RowCollector(transforms, 0).finish({ edits: [], nextRowId: 0 }, () => []);
  const problem = problemOf(rows);
  const nothing = {
    sample: { topology: { alpha: 1, discount: 0 }, kinds: [] },
    assignments: { groupIds: [], latents: new Map() },
  };
  return datasetOf(
    rows,
    Array.from({ length: samples }, (_, number) =>
      reviseSample(problem, problem, nothing, new Random(number)),
    ),
  );
}
