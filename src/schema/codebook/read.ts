import { LoomError } from "../../common/errors.js";
import { loadTable } from "../../table/disk/open.js";
import { locate } from "../../table/table.js";
import { isType, parseType } from "../types.js";
import type { Codebook } from "./codebook.js";
import { checkDistinct } from "./parse.js";

export { parseCodebook } from "./parse.js";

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
    return { name, where, type: parseType(type, where) };
  });
  return checkDistinct({ columns, others: "unused" });
}

/** Reads schema.csv, or a codebook in YAML or JSON: ours, Lace's, or the store's schema.json. */
export async function readCodebook(path: string): Promise<Codebook> {
  if (!isCodebookPath(path)) return readSchemaTable(path);
  const { readCodebookFile } = await import("./yaml.js");
  return readCodebookFile(path);
}
