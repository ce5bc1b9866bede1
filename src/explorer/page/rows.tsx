import type { VNode } from "preact";
import { MEDIA_TYPES } from "../../common/media-types.js";
import type { Comparisons, Figure } from "../../plot/figure.js";
import { cellText } from "../../plot/format.js";
import { type Column, Meter, Table } from "../../plot/page/table.js";
import type { Value } from "../../schema/codec.js";
import type { Neighbours } from "../answers/cells.js";
import { Conditions, conditionsOf, givenOf } from "./conditions.js";
import { Panels } from "./panels.js";
import { Card, Download, Entry, Loaded, rowLink, usePaging, type ViewProps } from "./parts.js";
import { useFigure, useQuestion, useView } from "./remote.js";

const [NEIGHBOURS, PREVIEW] = [15, 8];

export function Similar({ place, go, outline }: ViewProps): VNode {
  const id = place.row ?? outline.ids[0];
  const [top, more] = usePaging(NEIGHBOURS);
  const remote = useView("neighbours", { id, top });
  const columnsOf = ({
    header,
    rows: [own, best],
  }: Neighbours): Column<Neighbours["rows"][number]>[] => [
    { title: "Row", cell: (row) => (row === own ? <b>{row.id}</b> : rowLink(place)(row.id)) },
    {
      title: "Score",
      cell: ({ score }) =>
        score !== undefined && <Meter share={score / (best.score ?? 1)} text={score.toFixed(1)} />,
    },
    ...header.map((title, at) => ({
      title,
      cell: ({ cells }: typeof own) =>
        cells === own.cells ? (
          <b title={cells[at]}>{cells[at]}</b>
        ) : (
          <span
            title={cells[at]}
            class={cells[at] && cells[at] === own.cells[at] ? "same" : undefined}
          >
            {cells[at]}
          </span>
        ),
    })),
  ];
  const controls = (
    <label class="field">
      Row{" "}
      <Entry
        label="Row id"
        value={id}
        list="ids"
        onEnter={(row) => go({ row: row || undefined })}
      />
      <datalist id="ids">
        {outline.ids.map((each) => (
          <option value={each} />
        ))}
      </datalist>
    </label>
  );
  return (
    <Card
      title={`Rows like ${id}`}
      subtitle="Rare things in common count for more than common ones. Equal cells are marked."
      controls={controls}
    >
      <Loaded remote={remote}>
        {(found) => (
          <>
            <Table dense label="Similar rows" rows={found.rows} columns={columnsOf(found)} />
            {more(found.rows.length - 1)}
          </>
        )}
      </Loaded>
    </Card>
  );
}

export function Simulate(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const { count = "1000", seed = "0" } = place;
  const numberOf = (text: string): number | string => (/^\d+$/.test(text) ? Number(text) : text);
  const options = { given: givenOf(conditionsOf(props)), includeGiven: true, seed: numberOf(seed) };
  const preview = useQuestion<Record<string, Value>[]>("simulate", { ...options, count: PREVIEW });
  const marginals = useFigure<Figure & Comparisons>("marginals");
  const download = { route: "simulate", options: { ...options, count: numberOf(count) } };
  const controls = (
    <>
      <label class="field short">
        Rows <Entry label="Rows" value={count} onEnter={(count) => go({ count })} />
      </label>
      <label class="field short">
        Seed <Entry label="Seed" value={seed} onEnter={(seed) => go({ seed })} />
      </label>
      <Download {...download} accept={MEDIA_TYPES.csv} suffix="-simulated.csv" primary>
        Download CSV
      </Download>
      <Download {...download} accept={MEDIA_TYPES.parquet} suffix="-simulated.parquet">
        Parquet
      </Download>
    </>
  );
  const columns = outline.columns.map(({ name }) => ({
    title: name,
    cell: (row: Record<string, Value>) => cellText(row[name]),
  }));
  return (
    <div class="split aside">
      <div class="pinned">
        <Conditions {...props} />
      </div>
      <div class="stack">
        <Card
          title="New rows"
          subtitle="Drawn from the model. These are the first of the file."
          controls={controls}
        >
          <Loaded remote={preview}>
            {(rows) => <Table dense label="Simulated rows" rows={rows} columns={columns} />}
          </Loaded>
        </Card>
        <Card
          title="Simulated against real values"
          subtitle={
            marginals.result && `${marginals.result.subtitle} Conditions do not apply here.`
          }
        >
          <Loaded remote={marginals}>{(figure) => <Panels {...figure} />}</Loaded>
        </Card>
      </div>
    </div>
  );
}
