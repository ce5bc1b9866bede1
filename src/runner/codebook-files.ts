import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { LoomError } from "../common/errors.js";
import type { Codebook } from "../schema/codebook/codebook.js";
import { checkDistinct, parseCodebook } from "../schema/codebook/parse.js";
import { codebookOf } from "../schema/codebook/write.js";
import type { Transforms } from "../schema/transforms.js";
import { declaredType, isType } from "../schema/types.js";
import { type NamedOutput, noteInput } from "../store/ownership/named-files.js";
import { explainFileError } from "../table/disk/file-error.js";
import { loadTable } from "../table/disk/open.js";
import { writePieces, writeTable } from "../table/disk/write.js";
import { locate } from "../table/table.js";
import type { OutputTable } from "../table/write/output.js";

export type SchemaFormat = "csv" | "yaml" | "json";

const LARGEST_CODEBOOK = 256 * 2 ** 20;

function readText(path: string): string {
  // Its comments are not read.
  noteInput(path, () => true);
  try {
    const file = readFileSync(path);
    const bytes = /\.gz$/i.test(path)
      ? gunzipSync(file, { maxOutputLength: LARGEST_CODEBOOK })
      : file;
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    const explained = explainFileError(error, `Cannot read ${path}`);
    if (explained instanceof LoomError) throw explained;
    throw new LoomError(`${path} is damaged, or not in UTF-8. Save it again.`, { cause: error });
  }
}

export const SCHEMA_HEADER = ["Feature Name", "Type"];

function isCodebookPath(path: string): boolean {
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
  return parseYamlCodebook(readText(path), path);
}

/** A task's `schema` option: the path of a schema.csv or a codebook, or a codebook in memory. */
export async function loadCodebook(schema?: string | object): Promise<Codebook | undefined> {
  return typeof schema === "string" ? readCodebook(schema) : schema && parseCodebook(schema);
}

function schemaFormatOf(path: string): SchemaFormat {
  if (!isCodebookPath(path)) return "csv";
  return /\.json(?:\.gz)?$/i.test(path) ? "json" : "yaml";
}

export function schemaTableOf(transforms: Transforms): OutputTable {
  const rows = codebookOf(transforms).columns.map(({ name, type = "" }) => [name, type]);
  return { columns: SCHEMA_HEADER, batches: [rows] };
}

/** Writes schema.csv, or a whole codebook, to a file or to standard output (`-`). */
export async function writeCodebook(
  transforms: Transforms,
  output: NamedOutput,
  format = schemaFormatOf(output.path),
): Promise<void> {
  if (format === "csv") return writeTable(schemaTableOf(transforms), output);
  const content = codebookOf(transforms);
  if (format === "json") return writePieces([`${JSON.stringify(content, null, 2)}\n`], output);
  const { spellYaml } = await import("../schema/codebook/yaml.js");
  return writePieces([spellYaml(content)], output);
}
