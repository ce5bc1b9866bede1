import type { ComponentChildren, VNode } from "preact";
import type { OddCell, OddRow } from "../figures/surprises.js";
import { Meter, Table } from "./table.js";

interface Props<Row> {
  rows: Row[];
  /** How a row's id is shown. */
  link?(id: string): ComponentChildren;
}

export function OddCells({ rows, link = String }: Props<OddCell>): VNode {
  return (
    <Table
      label="The most surprising cells"
      rows={rows}
      columns={[
        { title: "Row", cell: ({ id }) => link(id) },
        { title: "Column", cell: ({ column }) => column },
        { title: "Has", cell: ({ value }) => <span class="odd">{value}</span> },
        { title: "Expected", cell: ({ expected }) => <span class="clipped">{expected}</span> },
        {
          title: "Surprise",
          look: "number",
          cell: ({ excess }) => <Meter share={excess / rows[0].excess} text={excess.toFixed(1)} />,
        },
      ]}
    />
  );
}

export function OddRows({ rows, link = String }: Props<OddRow>): VNode {
  if (rows.length === 0) return <p class="muted">No row stands out.</p>;
  const cellsOf = ({ cells }: OddRow): VNode[] =>
    cells.map(({ column, value, expected }) => (
      <div class="clipped">
        {column} is <span class="odd">{value}</span> <span class="muted">instead of</span>{" "}
        {expected}
      </div>
    ));
  return (
    <Table
      label="The most surprising rows"
      rows={rows}
      columns={[
        {
          title: "Row, and its oddest cells",
          cell: (row) => (
            <>
              <b>{link(row.id)}</b>
              {cellsOf(row)}
            </>
          ),
        },
        {
          title: "Surprise",
          look: "number",
          cell: ({ score }) => <Meter share={score / rows[0].score} text={score.toFixed(1)} />,
        },
      ]}
    />
  );
}
