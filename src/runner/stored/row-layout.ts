import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { transformsFromEncoding } from "../../schema/encoding.js";
import type { Transforms } from "../../schema/transforms.js";
import { DamagedFileError } from "../../store/errors.js";
import { type InputFile, pathOf, readJson } from "../../store/input.js";
import { INGEST } from "../../store/paths.js";

/** An ingest file that goes with a file of rows: beside it, or in the dataset of its sample. */
export function companionOf(rows: string, ingestFile: string): string | undefined {
  if (rows === "-") return undefined;
  const folder = dirname(rows);
  return [join(folder, basename(ingestFile)), join(folder, "../..", ingestFile)].find(existsSync);
}

/** Reads a transforms.json, or an encoding.json, which is all that Loom 0.2 has. */
export function readLayout(file: InputFile): Transforms {
  const content = readJson<Transforms | null>(file);
  if (Array.isArray(content)) return transformsFromEncoding(content);
  if (Array.isArray(content?.features)) return content;
  throw new DamagedFileError(pathOf(file), "it does not list the features");
}

/** What the cells of a file of rows stand for. */
export function layoutOf(rows: string, given?: string): Transforms {
  const path = given ?? companionOf(rows, INGEST.transforms) ?? companionOf(rows, INGEST.encoding);
  if (path) return readLayout(path);
  if (rows !== "-" && !existsSync(rows)) throw new DamagedFileError(rows, "it does not exist");
  throw new LoomError(
    `Nothing beside ${rows} says what its features are. Give --transforms, a dataset's ` +
      `${INGEST.transforms} or ${INGEST.encoding}.`,
  );
}
