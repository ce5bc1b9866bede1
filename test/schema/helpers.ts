import { parseCodebook } from "../../src/schema/codebook/parse.js";
import type { CellInput, Alternatives, Value } from "../../src/schema/codec.js";
import { type SurveyOptions, surveyTable } from "../../src/schema/survey/survey.js";
import { TableCodec } from "../../src/schema/table-codec.js";
import type { SpellingHints, Table } from "../../src/table/table.js";

export type Columns = Record<string, readonly unknown[]>;

/** A table whose first row is on line 2 of rows.csv. */
export function tableOf(columns: Columns, hints: SpellingHints = {}): Table {
  const cells = Object.values(columns);
  const rows = cells[0].map((_, row) => cells.map((column) => String(column[row] ?? "")));
  const lines = rows.map((_, row) => row + 2);
  return {
    name: "rows.csv",
    files: [],
    columns: Object.keys(columns),
    hints,
    notes: [],
    async *batches() {
      yield { source: "rows.csv", unit: "line", rows, lines };
    },
  };
}

export async function survey(
  columns: Columns,
  codebook?: unknown,
  options: SurveyOptions & SpellingHints = {},
) {
  const table = tableOf(columns, options);
  const result = await surveyTable(table, {
    ...options,
    codebook: codebook ? parseCodebook(codebook) : undefined,
  });
  // Transforms reach their readers as JSON.
  const codec = new TableCodec(JSON.parse(JSON.stringify(result.transforms)));
  const types = Object.fromEntries(result.transforms.columns.map(({ name, type }) => [name, type]));
  return { ...result, codec, types };
}

/** Surveys a lone column `x`. */
export async function surveyColumn(
  cells: readonly unknown[],
  entry?: string | object,
  options?: SurveyOptions & SpellingHints,
) {
  const result = await survey({ x: cells }, entry && { columns: { x: entry } }, options);
  const column = result.codec.column("x");
  const feature = result.codec.features.find(({ name }) => name === "x")!;
  const encode = (cell: CellInput) => result.codec.encode({ x: cell });
  const roundTrip = (cell: CellInput): Value => column.decode(encode(cell));
  /** The value that a draw of the main feature becomes. */
  const drawn = (value: number): Value => {
    const row = encode(String(cells.findLast((cell) => cell)));
    row[result.codec.features.indexOf(feature)] = value;
    return column.decode(row);
  };
  return { ...result, column, feature, type: column.type, encode, roundTrip, drawn };
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

export const repeat = <T>(count: number, cells: readonly T[]): T[] =>
  times(count, () => cells).flat();

/** How many of the event's alternatives a row of features satisfies. */
export function matches(event: Alternatives, row: Float64Array): number {
  return event.filter((all) =>
    all.every((constraint) => {
      const value = row[constraint.featureId];
      if ("value" in constraint) return value === constraint.value;
      if ("codes" in constraint) return constraint.codes.includes(value);
      return value >= constraint.low && value <= constraint.high;
    }),
  ).length;
}
