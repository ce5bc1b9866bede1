import type { VNode } from "preact";
import { chance, whole } from "../../common/wording.js";
import type { ColumnSummary, Summary } from "../../preql/summary/types.js";
import { cellText } from "../format.js";
import { Table } from "./table.js";

function valuesText({ min, median, max, commonest = [] }: ColumnSummary): string {
  const numbers =
    min === undefined ? [] : [`${cellText(min)} to ${cellText(max)}, median ${cellText(median)}`];
  return [
    ...numbers,
    ...commonest.map(({ value, share }) => `${cellText(value)} (${chance(share)})`),
  ].join(" · ");
}

export function Columns({ columns }: Pick<Summary, "columns">): VNode {
  return (
    <Table
      label="Columns"
      rows={columns}
      columns={[
        { title: "Column", cell: ({ name }) => name },
        {
          title: "Type",
          cell: ({ type }) => <span class="muted">{type.replaceAll("_", " ")}</span>,
        },
        {
          title: "Empty",
          look: "number",
          cell: ({ missing }) => (missing ? whole(missing) : ""),
        },
        { title: "Distinct", look: "number", cell: ({ distinct }) => distinct && whole(distinct) },
        {
          title: "Values",
          look: "wide",
          cell: (column) => valuesText(column) && <span class="clipped">{valuesText(column)}</span>,
        },
      ]}
    />
  );
}
