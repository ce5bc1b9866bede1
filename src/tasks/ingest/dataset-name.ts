import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { LoomError } from "../../common/errors.js";
import type { TableInput } from "../../table/table.js";

const GLOB = /[*?{[]/;
const EXTENSIONS = /(\.[a-z][a-z0-9]*)?(\.gz)?$/i;

/** The rows file's base name, or its folder's name when that says nothing. */
export function defaultDatasetName(rows: TableInput): string {
  if (typeof rows !== "string") throw new LoomError("Rows held in memory need a dataset name.");
  if (rows === "-") return "stdin";
  let path = resolve(rows);
  let stats = statSync(path, { throwIfNoEntry: false });
  while (!stats && GLOB.test(path)) {
    path = dirname(path);
    stats = statSync(path, { throwIfNoEntry: false });
  }
  const name = stats?.isDirectory() ? basename(path) : basename(path).replace(EXTENSIONS, "");
  const chosen = /^(rows|data|)$/i.test(name) ? basename(dirname(path)) || name : name;
  return chosen.replace(/^\.+/, "");
}
