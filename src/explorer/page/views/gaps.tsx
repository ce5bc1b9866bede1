import { sort, sum } from "d3-array";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { chance } from "../../../common/wording.js";
import { Meter, Table } from "../../../plot/page/table.js";
import type { Fill } from "../../answers/gaps.js";
import type { ColumnOutline, Outline } from "../../answers/outline.js";
import { Download, useDownloads } from "../download.js";
import { Picker } from "../inputs.js";
import { Card, Loaded, pagingOf, type ViewProps } from "../parts.js";
import { useView } from "../remote.js";
import { RowLink } from "../rows.js";
import { ColumnList } from "./column-list.js";

const PAGE = 20;
const CONFIDENCES = ["0.5", "0.8", "0.95"];

/** The columns that `impute` can fill, those with the most gaps first. An empty list of tags is no gap. */
export const gappedColumns = ({ columns }: Outline): ColumnOutline[] =>
  sort(
    columns.filter(({ missing, type }) => missing > 0 && type !== "tags"),
    ({ missing }) => -missing,
  );

/** Those that are filled without being named. */
export const gapCount = (outline: Outline): number =>
  sum(gappedColumns(outline), ({ missing, modelsAbsence }) => (modelsAbsence ? 0 : missing));

function subtitleOf(column: ColumnOutline | undefined, gapped: ColumnOutline[]): string {
  if (column?.modelsAbsence)
    return "In this column, being empty says something. These are the values that the cells would have if they had one.";
  const rest = column
    ? "The download fills this column alone."
    : gapped.some(({ modelsAbsence }) => modelsAbsence)
      ? "A column in which being empty says something is filled only when it is chosen."
      : "";
  return `Each is predicted from the rest of its row. ${rest}`;
}

function Fills({ place, fills }: Pick<ViewProps, "place"> & { fills: Fill[] }): VNode {
  const valueOf = ({ value, isMade }: Fill): VNode =>
    isMade ? (
      <b class="clipped">{value}</b>
    ) : (
      <span class="muted">
        <s>{value}</s> left empty
      </span>
    );
  return (
    <Table
      label="Predictions for empty cells"
      rows={fills}
      columns={[
        { title: "Row", cell: ({ row }) => <RowLink {...{ place, row }} /> },
        { title: "Column", cell: ({ column }) => column },
        { title: "Prediction", cell: valueOf },
        {
          title: "Probability, or 90% interval",
          cell: ({ probability, interval }) =>
            probability === null ? (
              interval?.join(" to ")
            ) : (
              <Meter share={probability} text={chance(probability)} />
            ),
        },
      ]}
    />
  );
}

export function Gaps(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const gapped = gappedColumns(outline);
  const total = gapCount(outline);
  const column =
    gapped.find(({ name }) => name === place.column) ?? (total ? undefined : gapped[0]);
  const least = CONFIDENCES.find((each) => each === place.least);
  const asked = { columns: column && [column.name], confidence: least && Number(least) };
  const [top, more] = pagingOf(props, PAGE);
  const gaps = useView("gaps", gapped.length > 0 && { ...asked, top });
  const [mark, setMark] = useState(false);
  const downloads = useDownloads(gaps.warnings);
  if (gapped.length === 0)
    return (
      <Card title="No empty cells" subtitle="Every modelled cell of this table has a value." />
    );
  const options = { ...asked, table: true, mark };
  const counts = gapped.map(({ name, missing }): [string, number] => [name, missing]);
  return (
    <div class="split aside">
      <div class="pinned">
        <Card title="Columns with gaps">
          <ColumnList
            place={place}
            counts={total ? [[undefined, total], ...counts] : counts}
            chosen={column?.name}
          />
        </Card>
      </div>
      <Card
        title={`What the empty cells${column ? ` of ${column.name}` : ""} probably hold`}
        subtitle={subtitleOf(column, gapped)}
      >
        <div class="toolbar">
          <label class="field">
            <span>Fill</span>
            <Picker
              label="Fill"
              none="every gap"
              choices={CONFIDENCES}
              titleOf={(each) => `what is at least ${chance(Number(each))} sure`}
              value={least}
              onPick={(least) => go({ least })}
            />
          </label>
          <label class="muted">
            <input type="checkbox" checked={mark} onChange={() => setMark(!mark)} /> Add columns
            that mark the fills
          </label>
          <Download
            primary
            downloads={downloads}
            suffix="-filled.csv"
            file={{ task: "question", name: "impute", options, format: "csv" }}
          >
            {column ? `Download with ${column.name} filled` : "Download the filled table"}
          </Download>
        </div>
        {downloads.notices}
        <Loaded remote={gaps}>
          {(fills) => (
            <>
              <Fills {...{ place, fills }} />
              {more(fills.length > 0 && fills.length % PAGE === 0)}
            </>
          )}
        </Loaded>
      </Card>
    </div>
  );
}
