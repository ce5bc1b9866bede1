import { log } from "../../common/log.js";
import { CONTROL_OPTIONS } from "../../common/options.js";
import type { TaskControl } from "../../common/progress.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import { RowCollector } from "../../dataset/encode.js";
import { checkDeclaredRules } from "../../rules/declared.js";
import { loadCodebook } from "../../runner/read-codebook.js";
import { type SurveyOptions, surveyTable } from "../../schema/survey/survey.js";
import { openTable } from "../../table/open.js";
import { pickReadOptions, READ_OPTIONS, type ReadOptions } from "../../table/read-options.js";
import type { Table, TableInput } from "../../table/table.js";
import { encodeTable, type SurveyedTable } from "./encode-table.js";
import { RepeatFinder } from "./repeats.js";

/** A table, and how to read and model it. */
export interface RowsOptions extends ReadOptions, Omit<SurveyOptions, "codebook"> {
  /** A file, a folder, a glob, `-` for standard input, or rows held in memory. */
  rows: TableInput;
  /** A schema.csv, or a codebook as a file or an object. Without one, every type is guessed. */
  schema?: string | object;
}

/** The options of the library that say how to read a table and model it. */
export const TABLE_OPTIONS = [
  ...READ_OPTIONS,
  ...CONTROL_OPTIONS,
  "schema",
  "idColumn",
  "weight",
  "balance",
];

export interface OpenedRows {
  table: Table;
  survey: SurveyOptions;
}

export async function openSource(options: RowsOptions): Promise<OpenedRows> {
  const { rows, schema, idColumn, weight, balance, allowEmpty } = options;
  const codebook = await loadCodebook(schema);
  const table = await openTable(rows, pickReadOptions(options));
  return { table, survey: { codebook, idColumn, weight, balance, allowEmpty } };
}

/** The first pass over the rows, which settles every column's transform. */
export async function surveySource(
  { table, survey }: OpenedRows,
  { onProgress, signal }: TaskControl,
): Promise<SurveyedTable> {
  const { transforms, rowCount, warnings } = await surveyTable(table, {
    ...survey,
    onProgress,
    signal,
  });
  checkDeclaredRules(survey.codebook, transforms);
  for (const warning of new Set([...table.notes, ...warnings])) log.warn(warning);
  return { table, transforms, rowCount };
}

/** Transforms and ingests a table in memory, and leaves nothing in the store. */
export async function loadRows(options: RowsOptions): Promise<IngestedRows> {
  const surveyed = await surveySource(await openSource(options), options);
  const collector = new RowCollector(surveyed.transforms, surveyed.rowCount);
  const cells: (readonly string[])[] = [];
  const lines = await encodeTable(
    surveyed,
    {
      add(row) {
        collector.add(row);
        cells.push(row.cells);
      },
    },
    new RepeatFinder(surveyed.rowCount),
    options,
  );
  return collector.finish({ edits: [], nextRowId: surveyed.rowCount, lines }, () => cells);
}
