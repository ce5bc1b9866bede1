// Headers of several rows: groups above their columns' names, and what survey tools put below them.
import { filledCount, isQuantity, isWord, isYear, sampleColumns } from "./header-signs.js";
import type { GridRows, MergedCells } from "./reader.js";

type Row = readonly string[];

const MOST_ROWS = 4;
/** What SurveyMonkey and Qualtrics write below a question. It is no part of a name. */
const SURVEY_MARK = /^(?:(?:open-ended )?response|\{"ImportId":.*)$/i;

/** A group's label is repeated over its columns, or followed by blanks. */
const hasGroups = (row: Row): boolean =>
  new Set(row.filter(Boolean)).size < row.length - Number(!row[0]);

/**
 * pandas ends a header of several levels with a row that names the index and nothing else.
 * The heading of a section looks the same, but has others like it below.
 */
function namesIndex(rows: readonly Row[], start: number, index: number): boolean {
  const count = filledCount(rows[index] ?? []);
  const isHeading = (row: Row): boolean =>
    filledCount(row) === count && row.slice(0, count).every(isWord);
  return (
    index > start + 1 &&
    count > 0 &&
    count < rows[index].length - 1 &&
    isHeading(rows[index]) &&
    hasGroups(rows[start]) &&
    rows[index - 1].slice(count).every(Boolean) &&
    !rows.slice(index + 1, -1).some(isHeading)
  );
}

/** Whether a row holds labels, which the rows below it do not, and so goes on with the header at `top`. */
export function continuesHeader(rows: readonly Row[], top: number, index: number): boolean {
  const [names, row = []] = [rows[top], rows[index]];
  const below = rows.slice(Math.max(index + 1, Math.min(top + MOST_ROWS, rows.length - 5)));
  const isGrouped = hasGroups(names);
  const labels = new Set<string>();
  let isSurvey = false;
  // Levels that come only once are common in a first row of data, so they need a better sign.
  let rareLevels = 0;
  for (const [at, { values, isQuantities }] of sampleColumns(below, row.length).entries()) {
    const cell = row[at];
    if (values.includes(cell)) {
      // Each choice of a "tick all that apply" has a column, which holds its label or nothing.
      const isChoice =
        (!names[at] || names[at + 1] === "") && values.every((each) => each === cell);
      if (!isChoice || row[0] !== "") return false;
      labels.add(cell);
    } else if (isQuantity(cell)) {
      if (!isGrouped || !isYear(cell) || 2 * values.filter(isYear).length > values.length)
        return false;
      labels.add(cell);
    } else if (SURVEY_MARK.test(cell)) isSurvey = true;
    else if (isWord(cell) && values.length > 0) {
      const isInGroup = at > 0 && (names[at] === "" || names[at] === names[at - 1]);
      if (isQuantities || isInGroup) labels.add(cell);
      else if (3 * new Set(values).size <= values.length) rareLevels++;
    } else if (at === 0 && cell === "" && isGrouped && below.every(([first]) => first)) {
      // The first column's name spans both rows.
      labels.add(cell);
    }
  }
  const needed = isGrouped || row.length < 12 ? 2 : 3;
  return isSurvey || (labels.size > 0 && labels.size + rareLevels >= needed);
}

/** One name for each position, from the rows `start` up to `end`: `2022` over `Units` is `2022 Units`. */
export function joinHeader(
  { rows, lines }: GridRows,
  [start, end]: [number, number],
  merged: MergedCells,
): string[] {
  const levels = rows.slice(start, end);
  const index = namesIndex(rows, start, end - 1) ? levels.pop() : undefined;
  const width = Math.max(...levels.map(({ length }) => length));
  let left: string[] = [];
  return Array.from({ length: width }, (_, at) => {
    // In text, a merged cell has left its value in its first column and blanks in the others.
    let isSameGroup = true;
    left = levels.map((row, level) => {
      const covered = merged.get(lines[start + level]);
      const isAboveNames = [at - 1, at].every((each) =>
        levels.slice(level + 1).some((lower) => lower[each]),
      );
      isSameGroup &&= !row[at];
      return row[at] || (covered ? covered[at] : isSameGroup && isAboveNames && left[level]) || "";
    });
    const parts = [...new Set(left)].filter(
      (part, level) => part && !(level && SURVEY_MARK.test(part)),
    );
    return index?.[at] || parts.join(" ");
  });
}

/**
 * The rows around `header` that belong to it. Those from `start` up to `end` are needed to tell the
 * columns apart. Those from there up to `body` only describe them.
 */
export function headerExtent(
  head: GridRows,
  header: number,
): { start: number; end: number; body: number } {
  const { rows, lines } = head;
  const unnamed = (start: number, end: number): number => {
    const names = joinHeader(head, [start, end], new Map()).filter(Boolean);
    return rows[header].length - new Set(names).size;
  };
  const isGroups = (index: number): boolean =>
    lines[index] + 1 === lines[index + 1] &&
    rows[index].length >= rows[header].length / 2 &&
    !/^#|:$/.test(rows[index][0]) &&
    rows[index].slice(1).some(Boolean) &&
    unnamed(index, header + 1) < unnamed(index + 1, header + 1);
  let [start, end, body] = [header, header + 1, header + 1];
  while (start > 0 && body - start < MOST_ROWS && isGroups(start - 1)) start--;
  // Below a blank corner, the levels of pandas may be any numbers.
  const index = [start + 2, start + 3].find((at) => namesIndex(rows, start, at));
  if (index && rows[start][0] === "") return { start, end: index + 1, body: index + 1 };
  while (body - start < MOST_ROWS && continuesHeader(rows, start, body)) {
    body++;
    if (unnamed(start, body) < unnamed(start, end)) end = body;
  }
  return namesIndex(rows, start, body)
    ? { start, end: body + 1, body: body + 1 }
    : { start, end, body };
}
