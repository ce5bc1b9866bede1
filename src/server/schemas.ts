import type { Option, OptionKind, Result, ResultColumn } from "../preql/declaration.js";
import type { Limits } from "./limits.js";

/** A JSON Schema, as OpenAPI 3.1 takes it. */
export type Schema = Record<string, unknown>;

export const named = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
export const listOf = (items: Schema): Schema => ({ type: "array", items });
export const TEXT = { type: "string" };

export function objectOf(properties: Record<string, Schema>, required: string[]): Schema {
  return { type: "object", properties, required };
}

const ID = { type: ["string", "integer"] };
const WHOLE = { type: "integer", minimum: 0 };
const CELL = named("Cell");
const pairsOf = (item: Schema): Schema => listOf({ ...listOf(item), minItems: 2, maxItems: 2 });

export const SHARED_SCHEMAS: Record<string, Schema> = {
  Cell: {
    type: ["string", "number", "boolean", "null"],
    description: "A value of a column. Null is missing, and a date is ISO 8601 text.",
  },
  Conditions: {
    type: "object",
    description: "By column: a value, null for missing, a list of values, or a range.",
    additionalProperties: {
      anyOf: [
        CELL,
        listOf(CELL),
        {
          ...objectOf({ gt: CELL, gte: CELL, lt: CELL, lte: CELL }, []),
          additionalProperties: false,
        },
      ],
    },
  },
  Error: objectOf({ error: TEXT }, ["error"]),
};

const OPTION_SCHEMAS: Record<OptionKind, Schema> = {
  column: TEXT,
  columns: listOf(TEXT),
  columnPairs: pairsOf(TEXT),
  id: ID,
  ids: listOf(ID),
  idPairs: pairsOf(ID),
  conditions: named("Conditions"),
  rows: listOf({ type: "object", additionalProperties: CELL }),
  cell: CELL,
  count: { type: "integer", minimum: 1 },
  position: WHOLE,
  fraction: { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 1 },
  flag: { type: "boolean" },
  choice: TEXT,
  seed: WHOLE,
  samples: listOf(WHOLE),
};

export function optionsSchema(options: Record<string, Option>, { maxCount }: Limits): Schema {
  const entries = Object.entries(options);
  const properties = entries.map(([name, option]) => [
    name,
    {
      ...OPTION_SCHEMAS[option.kind],
      description: option.description,
      default: option.default,
      enum: option.choices,
      maximum: option.kind === "count" && maxCount < Infinity ? maxCount : undefined,
    },
  ]);
  const required = entries.filter(([, option]) => option.required).map(([name]) => name);
  return { ...objectOf(Object.fromEntries(properties), required), additionalProperties: false };
}

function columnSchema({ type, description, nullable }: ResultColumn): Schema {
  if (type === "cell") return { ...CELL, description };
  const plain = type === "id" ? "string" : type;
  return { type: nullable ? [plain, "null"] : plain, description };
}

export function resultSchema({ shape, columns, others }: Result): Schema {
  if (shape === "report") return { type: "object" };
  const schemas = Object.entries(columns).map(([name, column]) => [name, columnSchema(column)]);
  if (shape === "number") return schemas[0][1] as Schema;
  const record = {
    ...objectOf(Object.fromEntries(schemas), Object.keys(columns)),
    additionalProperties: others ? columnSchema(others) : false,
  };
  return shape === "record" ? record : listOf(record);
}
