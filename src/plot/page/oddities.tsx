import type { VNode } from "preact";
import type { OddRow } from "../figures/surprises.js";
import { Meter, Table } from "./table.js";

export function OddRows({ rows }: { rows: OddRow[] }): VNode {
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
              <b>{row.id}</b>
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
