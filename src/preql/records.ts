import type { Value } from "../schema/codec.js";
import { type Block, BlockRows } from "./blocks.js";

export type ResultRecord = Record<string, Value>;

/** Appends a record for each row of a block. */
type Appender = (block: Block, records: ResultRecord[]) => void;

/** Below this many cells, a compiled appender does not repay its making. */
const FEWEST_COMPILED_CELLS = 4096;
/** Beyond this many properties, V8 keeps an object as a dictionary anyway. */
const MOST_COMPILED_COLUMNS = 250;
const MOST_APPENDERS_KEPT = 64;
const appenders = new Map<string, Appender | undefined>();
let compiledCount = 0;

/** Copies a template, in which even `__proto__` is an ordinary property. */
export function recordMaker(columns: readonly string[]): (row: readonly Value[]) => ResultRecord {
  const template = Object.fromEntries<Value>(columns.map((name) => [name, null]));
  return (row) => {
    const record = { ...template };
    for (let place = 0; place < columns.length; place++) record[columns[place]] = row[place];
    return record;
  };
}

/**
 * A store that always meets the same name is five times as quick as one in a loop over names, so
 * this spells out a store for each column. The source depends on the number of columns alone: their
 * names go in as values. Undefined where a name is special to objects.
 */
function compileAppender(columns: readonly string[]): Appender | undefined {
  if (columns.length > MOST_COMPILED_COLUMNS || columns.some((name) => name in Object.prototype))
    return undefined;
  const places = [...columns.keys()];
  // V8 shares what it learns among functions of the same source, so each gets a serial number.
  const source = `"use strict"; // ${compiledCount++}
    function Row(cells, row) { ${places.map((at) => `this[name${at}] = cells[${at}][row];`).join(" ")} }
    Row.prototype = Object.prototype;
    return ({ rowCount, cells }, records) => {
      for (let row = 0; row < rowCount; row++) records.push(new Row(cells, row));
    };`;
  return new Function(...places.map((at) => `name${at}`), source)(...columns);
}

function appenderOf(columns: readonly string[]): Appender | undefined {
  const key = JSON.stringify(columns);
  if (!appenders.has(key)) {
    if (appenders.size === MOST_APPENDERS_KEPT) appenders.clear();
    appenders.set(key, compileAppender(columns));
  }
  return appenders.get(key);
}

/** An object for each row. */
export function recordsOf(
  columns: readonly string[],
  rows: Iterable<readonly Value[]>,
): ResultRecord[] {
  const recordOf = recordMaker(columns);
  const records: ResultRecord[] = [];
  if (!(rows instanceof BlockRows)) {
    for (const row of rows) records.push(recordOf(row));
    return records;
  }
  let append: Appender | undefined;
  for (const block of rows.blocks) {
    if ((records.length + block.rowCount) * columns.length >= FEWEST_COMPILED_CELLS)
      append ??= appenderOf(columns);
    if (append) append(block, records);
    else for (const row of new BlockRows([block])) records.push(recordOf(row));
  }
  return records;
}
