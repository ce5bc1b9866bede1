import type { VNode } from "preact";
import { chance, whole } from "../../common/wording.js";
import { fixed } from "../../plot/format.js";
import { OddCells, OddRows } from "../../plot/page/oddities.js";
import { Meter, Table } from "../../plot/page/table.js";
import {
  Card,
  Chart,
  Download,
  Loaded,
  Picker,
  rowLink,
  usePaging,
  type ViewProps,
} from "./parts.js";
import { hrefOf } from "./place.js";
import { useView } from "./remote.js";

const PAGE = 20;

export function Anomalies({ place, go, outline }: ViewProps): VNode {
  const names = outline.columns.map(({ name }) => name);
  const column = names.find((name) => name === place.column);
  const columns = column === undefined ? undefined : [column];
  const [top, more] = usePaging(PAGE);
  const cells = useView("oddCells", { columns, top });
  const surprises = useView("surprises", { column });
  const { histogram, rows } = surprises.result ?? {};
  return (
    <div class="split">
      <Card
        title="The most surprising cells"
        subtitle="An odd cell may be an error, or only rare."
        controls={
          <Picker
            label="Column"
            none="All columns"
            choices={names}
            value={column}
            onPick={(column) => go({ column })}
          />
        }
      >
        <Loaded remote={cells}>
          {(rows) => (
            <>
              <OddCells rows={rows} link={rowLink(place)} />
              {more(rows.length)}
            </>
          )}
        </Loaded>
      </Card>
      <div class="stack">
        <Card
          title={histogram?.title ?? "How surprising the cells are"}
          subtitle={histogram?.subtitle}
        >
          <Loaded remote={surprises}>{({ histogram }) => <Chart figure={histogram} />}</Loaded>
        </Card>
        {rows && (
          <Card title="The most surprising rows">
            <OddRows rows={rows} link={rowLink(place)} />
          </Card>
        )}
      </div>
    </div>
  );
}

export function Gaps({ place, outline }: ViewProps): VNode {
  const gapped = outline.columns
    .filter(({ missing }) => missing > 0)
    .sort((a, b) => b.missing - a.missing);
  const column = gapped.find(({ name }) => name === place.column);
  const [top, more] = usePaging(PAGE);
  const gaps = useView("gaps", { columns: column && [column.name], top });
  if (gapped.length === 0)
    return (
      <Card title="No empty cells" subtitle="Every modelled cell of this table has a value." />
    );
  const filter = (name: string | undefined, title: string): VNode => (
    <a href={hrefOf({ ...place, column: name })} aria-current={name === column?.name || undefined}>
      {title}
    </a>
  );
  return (
    <div class="split aside">
      <div class="pinned filters">
        <Card title="Columns with gaps" subtitle={column && filter(undefined, "Show all")}>
          <Table
            label="Columns with gaps"
            rows={gapped}
            columns={[
              { title: "Column", cell: ({ name }) => filter(name, name) },
              { title: "Empty", look: "number", cell: ({ missing }) => whole(missing) },
            ]}
          />
        </Card>
      </div>
      <Card
        title={`What the empty cells${column ? ` of ${column.name}` : ""} probably hold`}
        subtitle={
          column?.modelsAbsence
            ? "In this column, being empty says something. These are the values that the cells would have if they had one."
            : "Each is predicted from the groups that its row is in."
        }
        controls={
          <Download route="impute" options={{ table: true }} accept="text/csv" suffix="-filled.csv">
            Download the filled table
          </Download>
        }
      >
        <Loaded remote={gaps}>
          {(rows) => (
            <>
              <Table
                label="Predictions for empty cells"
                rows={rows}
                columns={[
                  { title: "Row", cell: ([id]) => rowLink(place)(String(id)) },
                  { title: "Column", cell: ([, name]) => name },
                  { title: "Prediction", cell: ([, , value]) => <b class="clipped">{value}</b> },
                  {
                    title: "Probability, or 90% interval",
                    cell: ([, , , probability, low, high]) =>
                      typeof probability === "number" ? (
                        <Meter share={probability} text={chance(probability)} />
                      ) : (
                        low !== null && `${low} to ${high}`
                      ),
                  },
                  {
                    title: "Samples differ by",
                    look: "number",
                    cell: ([, , , , , , doubt]) => typeof doubt === "number" && fixed(doubt),
                  },
                ]}
              />
              {more(rows.length)}
            </>
          )}
        </Loaded>
      </Card>
    </div>
  );
}
