import { bisector } from "d3-array";
import type { LineRun } from "../common/lineage.js";
import type { IngestedRows } from "./dataset.js";

/** Adds a row to the runs, in the order of the file. */
export function addLine(runs: LineRun[], rowId: number, line: number): void {
  const last = runs.at(-1);
  if (last && last[1] + last[2] === line) last[2]++;
  else runs.push([rowId, line, 1]);
}

/** Gives the line of the file on which the row at a position began, where that is known. */
export function lineFinder(rows: IngestedRows): (position: number) => number | undefined {
  const { lines = [] } = rows.lineage();
  const { rowIds } = rows.table();
  return (position) => {
    const id = rowIds[position];
    const [firstId, firstLine, count] = lines[
      bisector(([first]: LineRun) => first).right(lines, id) - 1
    ] ?? [0, 0, 0];
    return id < firstId + count ? firstLine + id - firstId : undefined;
  };
}
