import type { SchemaOptions } from "../../schema/survey/specs.js";

/** For every command that settles a table's schema. */
export const SCHEMA_FLAGS = {
  "id-column": { type: "string", describe: "Column that names the rows" },
  weight: { type: "string", describe: "Column with the number of observations in each row" },
  balance: { type: "string", describe: "Column whose levels are weighted to count the same" },
} as const;

export function pickSchemaOptions({ idColumn, weight, balance }: SchemaOptions): SchemaOptions {
  return { idColumn, weight, balance };
}
