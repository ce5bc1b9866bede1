import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { loadTable, type OpenOptions } from "../../src/table/open.js";
import { SpellingEvidence } from "../../src/table/spelling/evidence.js";
import { settleSpellings } from "../../src/table/spelling/settle.js";
import type { LoadedTable } from "../../src/table/table.js";

export const folder = mkdtempSync(join(tmpdir(), "loom-table-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Small files written by the program that each is named after. */
export const fixture = (name: string) =>
  fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

export function save(content: string | Uint8Array, name = "rows.csv"): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export const read = (content: string | Uint8Array, options?: OpenOptions, name?: string) =>
  loadTable(save(content, name), options);

/** The header, then the rows. */
export const gridOf = ({ columns, rows }: LoadedTable) => [columns, ...rows];

export function survey(table: Pick<LoadedTable, "columns" | "rows" | "hints">) {
  const evidence = table.columns.map(() => new SpellingEvidence());
  for (const row of table.rows) row.forEach((cell, column) => evidence[column].add(cell));
  return settleSpellings(table, evidence);
}
