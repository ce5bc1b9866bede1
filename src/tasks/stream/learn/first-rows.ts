import { rowEncoder } from "../../../dataset/encode.js";
import { createFeatureTable, placeRow } from "../../../model/feature-table.js";
import type { AssignedSample } from "../../../model/sample.js";
import { defaultBudget, fitChain } from "../../../sampler/fit.js";
import type { Plan, Problem } from "../../../sampler/plan.js";
import type { Codebook } from "../../../schema/codebook/codebook.js";
import { RowError } from "../../../schema/survey/pass.js";
import { type SurveyOptions, surveyTable } from "../../../schema/survey/survey.js";
import { layersOf, type Transforms } from "../../../schema/transforms.js";
import type { Table } from "../../../table/table.js";
import type { IncomingRow, StreamContext } from "./learner.js";

/** What a stream that has no dataset under it knows of its columns. */
export interface StreamSchema extends StreamContext {
  table: Pick<Table, "name" | "hints">;
  codebook: Codebook | undefined;
}

/** The first rows say little of how far later ones may go, so only declared bounds hold. */
function dropGuessedBounds({ columns, features }: Transforms): void {
  const layers = columns.flatMap(({ coding }) => (coding ? layersOf(coding) : []));
  const declared = new Map(
    layers.flatMap((layer) => (layer.form === "number" ? [[layer.feature, layer.declared]] : [])),
  );
  for (const feature of features) {
    const sides = declared.get(feature.name) ?? [];
    if (!sides.includes("lower") && feature.warp !== "log") delete feature.lower;
    if (!sides.includes("upper")) delete feature.upper;
  }
}

/** Settles the transforms on a stream's first rows, whose bad cells are reported and emptied. */
export async function surveyFirstRows(
  held: IncomingRow[],
  { table, header, codebook, complaints }: StreamSchema,
  options: Pick<SurveyOptions, "allowEmpty"> = {},
): Promise<{ transforms: Transforms; warnings: string[] }> {
  async function* batches(): ReturnType<Table["batches"]> {
    const rows = held.map(({ cells }) => cells);
    yield { source: table.name, unit: "row", rows, lines: rows.map((_, row) => row + 1) };
  }
  const first: Table = { ...table, columns: header, files: [], notes: [], batches };
  for (;;) {
    try {
      const survey = await surveyTable(first, { ...options, codebook });
      dropGuessedBounds(survey.transforms);
      return survey;
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      const { column, message } = error.cellError;
      const index = header.indexOf(column);
      const bad = error.cells[index];
      const isWeight = codebook?.columns.some(
        ({ name, type }) => name === column && type === "weight",
      );
      const [mended, outcome] = isWeight
        ? ["1", "The row counts once."]
        : ["", "The cell is left out."];
      if (bad === undefined || bad === mended) throw error;
      for (const row of held.filter(({ cells }) => cells[index] === bad)) {
        complaints.add(column, () => `${row.where()}: ${message} ${outcome}`);
        row.cells = row.cells.with(index, mended);
      }
    }
  }
}

export function problemOfRows(transforms: Transforms, rows: readonly IncomingRow[]): Problem {
  const { features, hyperpriors } = transforms;
  const encode = rowEncoder(transforms);
  const table = createFeatureTable(features, rows.length);
  rows.forEach(({ rowId, cells }, row) =>
    placeRow(table, row, encode({ id: rowId, userId: "", cells })),
  );
  return { features, table, hyperpriors };
}

/** One sample, for this share of the work that `loom infer` gives to one. */
export async function fitRows(
  problem: Problem,
  { random }: StreamContext,
  kinds: Plan["kinds"],
  share: number,
): Promise<AssignedSample> {
  const plan = {
    seed: random.uint32(),
    sampleIndex: 0,
    budget: defaultBudget(problem, share),
    kinds,
  };
  return (await fitChain(problem, plan)).result();
}
