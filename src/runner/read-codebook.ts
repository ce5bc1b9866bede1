import { LoomError } from "../common/errors.js";
import type { Codebook } from "../schema/codebook/codebook.js";
import { checkDistinct, parseCodebook } from "../schema/codebook/parse.js";
import { declaredType, isType } from "../schema/types.js";
import { readTextFile } from "../table/host.js";
import { loadTable } from "../table/open.js";
import { locate } from "../table/table.js";

export const SCHEMA_HEADER = ["Feature Name", "Type"];

export function isCodebookPath(path: string): boolean {
  return /\.(?:ya?ml|json)(?:\.gz)?$/i.test(path);
}

async function readSchemaTable(path: string): Promise<Codebook> {
  let table = await loadTable(path, { expectedColumns: SCHEMA_HEADER });
  if (table.columns.length < 2) {
    throw new LoomError(
      `${path} is not a schema. It needs the header "Feature Name,Type", then a column and its type on each line.`,
    );
  }
  // A first line that names a type is no header. The reader calls the second `id` of `id,id` `id_2`.
  if (isType(table.columns[1].replace(/_2$/, ""))) table = await loadTable(path, { header: 0 });
  const columns = table.rows.map(([name, type], row) => {
    const where = locate(table, row);
    return { name, where, ...declaredType(type, where) };
  });
  return checkDistinct({ columns, others: "unused" });
}

/** Reads schema.csv, or a codebook in YAML or JSON: ours, Lace's, or the store's schema.json. */
export async function readCodebook(path: string): Promise<Codebook> {
  if (!isCodebookPath(path)) return readSchemaTable(path);
  const { parseYamlCodebook } = await import("../schema/codebook/yaml.js");
  return parseYamlCodebook(readTextFile(path), path);
}

/** A task's `schema` option: the path of a schema.csv or a codebook, or a codebook in memory. */
export async function loadCodebook(schema?: string | object): Promise<Codebook | undefined> {
  return typeof schema === "string" ? readCodebook(schema) : schema && parseCodebook(schema);
}
