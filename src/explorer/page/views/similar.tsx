import type { VNode } from "preact";
import { percent } from "../../../plot/format.js";
import { type Column, Meter, Table } from "../../../plot/page/table.js";
import type { Neighbours } from "../../answers/rows.js";
import { Card, Loaded, pagingOf, type ViewProps } from "../parts.js";
import { useView } from "../remote.js";
import { CellText, RowCells, RowLink, RowName, RowSearch } from "../rows.js";

const PAGE = 15;
/** A row that is less alike than this has a few cells in common, as rows do by chance. */
const LEAST_LIKENESS = 0.2;

type Neighbour = Neighbours["near"][number];

function NearRows(props: ViewProps & { found: Neighbours; column?: string }): VNode {
  const { place, outline, found, column } = props;
  const own = { row: found.own, score: 1 };
  const alike = found.near.filter(({ score }) => score >= LEAST_LIKENESS);
  const [top, more] = pagingOf(props, PAGE);
  if (alike.length === 0) return <p class="empty">No other row is much like this one.</p>;
  const cellColumn = (title: string): Column<Neighbour> => {
    const at = outline.header.indexOf(title);
    const cell = ({ row }: Neighbour): VNode => {
      const text = row.cells[at];
      const [ofOwn, ofOther] = [
        title === column && "odd",
        text && text === own.row.cells[at] && "same",
      ];
      return (
        <span title={text} class={(row === own.row ? ofOwn : ofOther) || undefined}>
          {text}
        </span>
      );
    };
    return { title, cell };
  };
  const names = [...new Set([column ?? [], outline.header].flat())];
  const columns: Column<Neighbour>[] = [
    {
      title: "Row",
      cell: ({ row }) =>
        row === own.row ? <RowName row={row} /> : <RowLink {...{ place, row }} />,
    },
    {
      title: "Likeness",
      cell: ({ row, score }) => row !== own.row && <Meter share={score} text={percent(score)} />,
    },
    ...names.filter((name) => name !== outline.idColumn).map(cellColumn),
  ];
  return (
    <div class="stack led">
      <Table dense label="Similar rows" rows={[own, ...alike]} columns={columns} />
      {more(alike.length >= top)}
    </div>
  );
}

export function Similar(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const column = outline.columns.find(({ name }) => name === place.column)?.name;
  const [top] = pagingOf(props, PAGE);
  const remote = useView("neighbours", { id: place.row ?? outline.firstId, column, top });
  const { own, expected } = remote.result ?? {};
  const marks = new Map();
  if (own && column !== undefined && expected !== undefined)
    marks.set(
      column,
      <>
        <span class="odd">
          <CellText text={own.cells[outline.header.indexOf(column)]} />
        </span>{" "}
        <span class="muted">expected</span> <CellText text={expected} />
      </>,
    );
  const search = (
    <RowSearch
      label="Find a row"
      outline={outline}
      onPick={(row) => go({ row, column: undefined, top: undefined })}
    />
  );
  return (
    <>
      <Card
        title={own ? <RowName row={own} /> : "A row"}
        subtitle={own?.line !== undefined && `Line ${own.line} of the file`}
        controls={search}
      >
        {own && <RowCells {...{ outline, marks }} row={own} />}
      </Card>
      <Card
        title="Rows like it"
        subtitle="An equal row is 100% alike, and an average one 0%. Rare things in common count most. Equal cells are marked."
      >
        <Loaded remote={remote}>{(found) => <NearRows {...props} {...{ found, column }} />}</Loaded>
      </Card>
    </>
  );
}
