import type { Value } from "../schema/codec.js";

export type ResultRecord = Record<string, Value>;

/** Copies a template, in which even `__proto__` is an ordinary property. */
export function recordMaker(columns: readonly string[]): (row: readonly Value[]) => ResultRecord {
  const template = Object.fromEntries<Value>(columns.map((name) => [name, null]));
  return (row) => {
    const record = { ...template };
    for (let place = 0; place < columns.length; place++) record[columns[place]] = row[place];
    return record;
  };
}

/** An object for each row. */
export function recordsOf(
  columns: readonly string[],
  rows: Iterable<readonly Value[]>,
): ResultRecord[] {
  return Array.from(rows, recordMaker(columns));
}
