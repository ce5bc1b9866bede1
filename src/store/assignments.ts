import type { Assignments, Sample } from "../model/sample.js";
import { whileReading } from "./errors.js";
import { FormatError } from "./format-error.js";
import { type InputFile, pathOf, readMessages } from "./input.js";
import type { Assignment } from "./messages.js";
import { type OutputFile, writeFile } from "./output.js";
import { checkRowCount } from "./rows.js";

/** The entries of a row: its own, then those of its further copies, which begin at `firstCopy`. */
function entriesOf(row: number, copies: number, firstCopy: number): number[] {
  const entries = [row];
  for (let copy = 1; copy < copies; copy++) entries.push(firstCopy + copy - 1);
  return entries;
}

/** Adds a batch of rows to an assign.pbs file, in the order of `rowIds`. */
export function appendAssignments(
  file: OutputFile,
  rowIds: ArrayLike<number>,
  { groupIds, copies, latents }: Assignments,
): void {
  const gaps = [...latents].sort(([a], [b]) => a - b);
  let firstCopy = rowIds.length;
  for (let row = 0; row < rowIds.length; row++) {
    const filled = gaps.length > 0 ? gaps.filter((gap) => !Number.isNaN(gap[1][row])) : gaps;
    const message: Assignment = { rowid: rowIds[row], groupids: groupIds.map((ids) => ids[row]) };
    const entries = entriesOf(row, copies?.[row] ?? 1, firstCopy);
    firstCopy += entries.length - 1;
    if (copies) {
      message.copies = copies[row];
      message.copyGroupids = entries.slice(1).flatMap((entry) => groupIds.map((ids) => ids[entry]));
    }
    if (filled.length > 0) {
      message.latentFeatureids = filled.map(([id]) => id);
      message.latents = entries.flatMap((entry) => filled.map(([, values]) => values[entry]));
    }
    file.writeFrame("Assignment", message);
  }
}

export function writeAssignments(
  path: string,
  rowIds: ArrayLike<number>,
  assignments: Assignments,
): void {
  writeFile(path, (file) => appendAssignments(file, rowIds, assignments));
}

function positionFinder(rowIds: Float64Array): (id: number) => number | undefined {
  let positions: Map<number, number> | undefined;
  return (id) => {
    if (rowIds[id] === id) return id;
    positions ??= new Map(Array.from(rowIds, (rowId, row) => [rowId, row]));
    return positions.get(id);
  };
}

/** Extends the rows' groups with those of their further copies, and fills in the latents. */
function addExtras(
  rowGroups: Int32Array[],
  copies: Int32Array | undefined,
  extras: Map<number, Required<Assignment>>,
): Assignments {
  const kindCount = rowGroups.length;
  const rowCount = rowGroups[0]?.length ?? 0;
  const entryCount = copies?.reduce((total, count) => total + Math.max(count, 1), 0) ?? rowCount;
  const groupIds = rowGroups.map((ids) => {
    if (entryCount === rowCount) return ids;
    const extended = new Int32Array(entryCount);
    extended.set(ids);
    return extended;
  });
  const latents = new Map<number, Float64Array>();
  let firstCopy = rowCount;
  for (const [row, extra] of [...extras].sort(([a], [b]) => a - b)) {
    const entries = entriesOf(row, copies?.[row] ?? 1, firstCopy);
    const { copyGroupids, latentFeatureids: ids } = extra;
    copyGroupids.forEach((group, i) => {
      groupIds[i % kindCount][firstCopy + Math.floor(i / kindCount)] = group;
    });
    firstCopy += entries.length - 1;
    ids.forEach((id, member) => {
      const values = latents.get(id) ?? new Float64Array(entryCount).fill(NaN);
      entries.forEach((entry, copy) => (values[entry] = extra.latents[copy * ids.length + member]));
      latents.set(id, values);
    });
  }
  return { groupIds, ...(copies && { copies }), latents };
}

function fits(message: Required<Assignment>, { kinds }: Sample): boolean {
  const { groupids, copies = 1, copyGroupids, latentFeatureids, latents } = message;
  const entryCount = Math.max(copies, 1);
  const exists = (group: number, i: number): boolean =>
    group < kinds[i % kinds.length].groupSizes.length;
  return (
    groupids.length === kinds.length &&
    copyGroupids.length === (entryCount - 1) * kinds.length &&
    latents.length === entryCount * latentFeatureids.length &&
    (copies === 0 || (groupids.every(exists) && copyGroupids.every(exists)))
  );
}

/** A sample's assignments in the order of `rowIds`, whatever their order in the file. */
export function readAssignments(
  file: InputFile,
  rowIds: Float64Array,
  sample: Sample,
): Assignments {
  return whileReading(pathOf(file), () => {
    const positionOf = positionFinder(rowIds);
    const groupIds = sample.kinds.map(() => new Int32Array(rowIds.length));
    const seen = new Uint8Array(rowIds.length);
    const extras = new Map<number, Required<Assignment>>();
    let copies: Int32Array | undefined;
    let count = 0;
    for (const message of readMessages("Assignment", file) as Iterable<Required<Assignment>>) {
      const { rowid, groupids } = message;
      const row = rowIds[count] === rowid ? count : positionOf(rowid);
      if (row === undefined || seen[row]++ > 0 || !fits(message, sample)) {
        throw new FormatError(`its row ${rowid} does not fit the dataset and its groups`);
      }
      for (let kind = 0; kind < groupIds.length; kind++) groupIds[kind][row] = groupids[kind];
      count++;
      if (message.copies !== undefined)
        (copies ??= new Int32Array(rowIds.length).fill(1))[row] = message.copies;
      if (message.copies > 1 || message.latents.length > 0) extras.set(row, message);
    }
    checkRowCount(file, count, rowIds.length);
    return addExtras(groupIds, copies, extras);
  });
}
