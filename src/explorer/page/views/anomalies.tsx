import type { VNode } from "preact";
import { Meter, Table } from "../../../plot/page/table.js";
import type { ViewAnswer } from "../../answers/index.js";
import { Picker } from "../inputs.js";
import { Card, Chart, Loaded, pagingOf, type ViewProps } from "../parts.js";
import { useFigure, useView } from "../remote.js";
import { RowLink } from "../rows.js";

const [CELLS, ROWS] = [20, 8];

type Props<Rows> = Pick<ViewProps, "place"> & { rows: Rows };

function OddCells({ place, rows }: Props<ViewAnswer<"oddCells">>): VNode {
  return (
    <Table
      label="The most surprising cells"
      rows={rows}
      columns={[
        {
          title: "Row and column",
          cell: ({ row, column }) => (
            <>
              <RowLink {...{ place, row, column }} />
              <div class="muted">{column}</div>
            </>
          ),
        },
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

function OddRows({
  place,
  outline,
  rows,
}: Props<ViewAnswer<"oddRows">> & Pick<ViewProps, "outline">): VNode {
  // A name may hold a comma, so the list is not split.
  const worstOf = (names: string): string | undefined =>
    outline.columns.find(({ name }) => `${names},`.startsWith(`${name},`))?.name;
  return (
    <Table
      label="The most unusual rows"
      rows={rows}
      columns={[
        {
          title: "Row, and the columns to blame",
          cell: ({ row, columns }) => (
            <>
              <RowLink {...{ place, row }} column={worstOf(columns)} />
              <div class="muted">{columns.replace(/,(?! )/g, ", ")}</div>
            </>
          ),
        },
        {
          title: "Score",
          look: "number",
          cell: ({ score }) => <Meter share={score / rows[0].score} text={score.toFixed(1)} />,
        },
      ]}
    />
  );
}

export function Anomalies(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const names = outline.columns.map(({ name }) => name);
  const column = names.find((name) => name === place.column);
  const columns = column === undefined ? undefined : [column];
  const [top, more] = pagingOf(props, CELLS);
  const [topRows, moreRows] = pagingOf(props, ROWS, "topRows");
  const cells = useView("oddCells", { columns, top });
  const oddRows = useView("oddRows", { top: topRows });
  const histogram = useFigure("surprisal", { columns });
  return (
    <div class="split wraps">
      <Card
        title="The most surprising cells"
        subtitle="An odd cell may be an error, or only rare."
        controls={
          <Picker
            label="Column"
            none="All columns"
            choices={names}
            value={column}
            onPick={(column) => go({ column, top: undefined })}
          />
        }
      >
        <Loaded remote={cells}>
          {(rows) => (
            <>
              <OddCells {...{ place, rows }} />
              {more(rows.length > 0 && rows.length % CELLS === 0)}
            </>
          )}
        </Loaded>
      </Card>
      <div class="stack">
        <Card title="The most unusual rows" subtitle="Those that lie furthest from the rest.">
          <Loaded remote={oddRows}>
            {(rows) => (
              <>
                <OddRows {...{ place, outline, rows }} />
                {moreRows(rows.length > 0 && rows.length % ROWS === 0)}
              </>
            )}
          </Loaded>
        </Card>
        <Card
          title={histogram.result?.title ?? "How surprising the cells are"}
          subtitle={histogram.result?.subtitle}
        >
          <Loaded remote={{ ...histogram, warnings: [] }}>
            {(figure) => <Chart figure={figure} />}
          </Loaded>
        </Card>
      </div>
    </div>
  );
}
