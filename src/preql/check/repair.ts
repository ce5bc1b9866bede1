import type { Value } from "../../schema/codec.js";
import { spellCell } from "../../table/read/cell.js";
import type { Answerer } from "../answer.js";
import { echoCell, tableHeader } from "../stored/cell.js";
import { rounded, shownCell, writtenCell } from "./check.js";
import { inspect } from "./inspection.js";

export const repair: Answerer<"repair"> = (context, { rows: batch, threshold, changes }) => {
  const header = batch?.header ?? tableHeader(context);
  function* answers(): Generator<Value[]> {
    for (const row of inspect(context, batch, threshold)) {
      const cells = ((context.spelled && batch?.original?.rows[row.position]) || row.cells).map(
        (cell, at): Value => {
          if (typeof cell !== "string")
            return typeof cell === "number" || typeof cell === "boolean"
              ? cell
              : spellCell(cell) || null;
          return context.spelled || batch?.isText === false
            ? cell
            : echoCell(context, header[at], cell);
        },
      );
      for (const { column, repair: { text = "", confidence = 0 } = {}, reason } of row.findings) {
        if (!column || confidence <= threshold) continue;
        const place = header.indexOf(column.name);
        const value = context.spelled
          ? (batch?.original?.spell(text, place) ?? text)
          : shownCell(context, column, text);
        cells[place] = value;
        const [was, probability] = [writtenCell(context, batch, row, column), rounded(confidence)];
        const change = {
          op: "set",
          id: row.id,
          column: column.name,
          value,
          was,
          probability,
          reason,
        };
        context.onChange?.({ edit: change, line: row.line, place });
        if (changes) yield Object.values(change);
      }
      if (!changes) yield cells;
    }
  }
  return { others: changes ? [] : header, rows: answers() };
};
