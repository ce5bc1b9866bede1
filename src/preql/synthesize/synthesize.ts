import { LoomError } from "../../common/errors.js";
import { counted, quote } from "../../common/wording.js";
import { Random } from "../../model/random.js";
import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { echoCell, tableHeader } from "../stored/cell.js";
import { rulesOf } from "../table-rules.js";
import { NUMBER } from "./cells.js";
import type { Makers } from "./made-up/form.js";
import { idMaker } from "./made-up/ids.js";
import type { RealColumn } from "./real-column.js";
import { RealTable } from "./real-table.js";
import { syntheticRows } from "./rows.js";
import { spellerOf } from "./spelling.js";

/** Turns a reading into the cell of the answer. */
type Writer = (reading: Value) => Value;

function writerOf(context: Context, column: RealColumn, random: Random, makers: Makers): Writer {
  const { name, levels, form, reader, pool } = column;
  const make = form?.maker(random, makers);
  const isTypedNumber = !context.spelled && reader.scale === "number";
  const madeUp = (pattern: string): Value => {
    const text = make?.(pattern) ?? "";
    return isTypedNumber && Number.isFinite(Number(text)) ? Number(text) : text;
  };
  const cells = levels.map(({ reading, text, pattern }): Value => {
    if (reading === null) return (context.spelled && text) || null;
    if (pattern !== undefined) return null;
    makers.name = [];
    // Someone who has many rows keeps one made-up name in all of them.
    return form?.isPersonal
      ? madeUp(form.patternsOf(text).at(-1) ?? "")
      : echoCell(context, name, text);
  });
  const spell = context.spelled && pool ? spellerOf(column) : undefined;
  return (reading) => {
    const code = column.codeOf(reading);
    if (code === NUMBER) {
      if (spell) return spell(reading as number);
      return column.isDate ? reader.valueOf(reading) : reading;
    }
    const { pattern } = levels[code];
    return pattern === undefined ? cells[code] : madeUp(pattern);
  };
}

export const synthesize: Answerer<"synthesize"> = (context, options) => {
  const { session, dataset, warnings } = context;
  const { count = dataset.rowCount, given, minCount: k, seed } = options;
  const table = session.cached(`real table ${k}`, () => new RealTable(session, k));
  if (table.size < 2 * k - 1) {
    throw new LoomError(
      `The table has ${counted(table.size, "row")}, too few to hide each among ${k}. Add rows, or lower --min-count.`,
    );
  }
  if (table.isOfCounts)
    warnings.add(
      `The weights are taken for counts, so nothing is hidden of a row that weighs ${k} or more. If each row is one person, fit without weights.`,
    );
  for (const warning of rulesOf(session).warnings) warnings.add(warning);
  for (const column of table.columns)
    if (column?.isEmptied)
      warnings.add(
        `${quote(column.name)} is left empty: it has too few values to hide each among ${k}.`,
      );

  const header = tableHeader(context);
  const makers: Makers = {
    isRare: (word) => table.columns.some((column) => column?.form?.isRare(word)),
    name: [],
  };
  const writers = table.columns.map((column, at): Writer => {
    const [random, ids] = [new Random(seed, 1 + at), table.ids[at]];
    if (column) return writerOf(context, column, random, makers);
    // Rows are drawn in proportion to their weights, so each new one weighs 1.
    return ids ? idMaker(header[at], ids, k, random, makers) : () => (context.spelled ? "1" : 1);
  });
  const readings = syntheticRows(context, table, given, seed);
  // Impossible conditions are refused before anything is written.
  const first = readings.next().value;
  const names = table.columns.flatMap((column, at) => (column?.form?.kind === "name" ? at : []));
  const namesFirst = [...new Set([...names, ...header.keys()])];
  function* rows(): Generator<Value[]> {
    for (let made = 0; made < count; made++) {
      const row = made === 0 ? first : readings.next().value;
      makers.name = [];
      for (const at of namesFirst) row[at] = writers[at](row[at]);
      yield row;
    }
  }
  return { others: header, rows: rows() };
};
