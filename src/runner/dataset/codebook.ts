import type { Codebook } from "../../schema/codebook/codebook.js";
import { parseCodebook, readCodebook } from "../../schema/codebook/read.js";

/** A task's `schema` option: the path of a schema.csv or a codebook, or a codebook in memory. */
export async function loadCodebook(schema?: string | object): Promise<Codebook | undefined> {
  return typeof schema === "string" ? readCodebook(schema) : schema && parseCodebook(schema);
}
