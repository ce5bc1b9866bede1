import * as Plot from "@observablehq/plot";
import { counted } from "../../common/wording.js";
import type { Arrangement, KindBlock } from "../figure.js";
import {
  COLORS,
  fitted,
  freeform,
  heatScale,
  labelRoom,
  type Part,
  plain,
  textAt,
  textWidth,
} from "./style.js";

/** For categories, the commonest first. The last stands for all the rare ones. */
const LEVELS = ["#f1dfb8", "#e39a55", "#69b39b", "#b9607e", "#8d7cc2", "#a9bd5c", "#a3a9b3"];
const NAMES = 9.5;
const MOST_NAMED_ROWS = 60;
const [GUTTER, GROUP_GAP, HEADING] = [24, 3, 20];

interface Run {
  column: number;
  shade: number;
  y1: number;
  y2: number;
}

/** Equal cells above each other become one rectangle. */
function runsOf({ columns, rows }: KindBlock, tops: number[], down: number): Run[] {
  const runs: Run[] = [];
  for (const column of columns.keys()) {
    rows.forEach(({ cells: { [column]: shade } }, row) => {
      if (shade === null) return;
      const last = runs.at(-1);
      if (last?.column === column && last.shade === shade && last.y2 === tops[row]) last.y2 += down;
      else runs.push({ column, shade, y1: tops[row], y2: tops[row] + down });
    });
  }
  return runs;
}

function block(kind: KindBlock, across: number, nameRoom: number): Part {
  const { columns, rows, groupCount } = kind;
  const isNamed = rows.length <= MOST_NAMED_ROWS;
  const idRoom = labelRoom(
    rows.map(({ id }) => id),
    90,
    NAMES,
  );
  const [left, top, down] = [isNamed ? idRoom + 5 : 0, HEADING + nameRoom + 8, isNamed ? 11 : 2.5];
  let gaps = 0;
  const tops = rows.map(({ group }, row) => {
    if (row > 0 && group !== rows[row - 1].group) gaps += isNamed ? 2 * GROUP_GAP : GROUP_GAP;
    return top + row * down + gaps;
  });
  const runs = runsOf(kind, tops, down);
  const box = {
    x1: ({ column }: Run) => left + column * across,
    x2: ({ column }: Run) => left + (column + 1) * across - 1,
    y1: "y1",
    y2: "y2",
    shapeRendering: "crispEdges",
  };
  const heading = counted(groupCount, "group");
  const marks = [
    textAt(heading, left, 8, { fontWeight: 600 }),
    Plot.text(columns, {
      x: (_, at) => left + (at + 0.5) * across,
      y: top - 5,
      text: ({ name }) => fitted(name, nameRoom, NAMES),
      title: ({ name }) => plain(name),
      rotate: -90,
      textAnchor: "start",
      fontSize: NAMES,
    }),
    Plot.text(isNamed ? rows : [], {
      x: idRoom,
      y: (_, row) => tops[row] + down / 2,
      text: ({ id }) => fitted(id, idRoom, NAMES),
      textAnchor: "end",
      fontSize: NAMES,
      fill: COLORS.muted,
    }),
    Plot.rect(
      runs.filter(({ column }) => columns[column].isOrdered),
      { ...box, fill: "shade" },
    ),
    Plot.rect(
      runs.filter(({ column }) => !columns[column].isOrdered),
      {
        ...box,
        fill: {
          value: ({ shade }: Run) => LEVELS[Math.min(shade, LEVELS.length - 1)],
          scale: null,
        },
      },
    ),
  ];
  const width = left + Math.max(columns.length * across, textWidth(heading)) + GUTTER;
  return {
    ...freeform(width, top + rows.length * down + gaps + GUTTER, marks),
    color: heatScale([-0.1, 1]),
  };
}

export function arrangement({ kinds }: Arrangement, width: number): Part[] {
  const names = kinds.flatMap(({ columns }) => columns.map(({ name }) => name));
  const margins = kinds.length * (GUTTER + (kinds[0].rows.length <= MOST_NAMED_ROWS ? 95 : 20));
  const across = Math.min(Math.max(Math.floor((width - margins) / names.length), 11), 60);
  return kinds.map((kind) => block(kind, across, labelRoom(names, 130, NAMES)));
}
