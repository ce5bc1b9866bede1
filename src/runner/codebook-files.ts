import { codebookOf } from "../schema/codebook/write.js";
import type { Transforms } from "../schema/transforms.js";
import type { NamedOutput } from "../store/ownership/named-files.js";
import { writePieces, writeTable } from "../table/disk/write.js";
import type { OutputTable } from "../table/write/output.js";
import { isCodebookPath, SCHEMA_HEADER } from "./read-codebook.js";

export type SchemaFormat = "csv" | "yaml" | "json";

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
