import { type Case, partFile, readRows, type Row } from "./case.js";

/** With fewer, the ratio to the baseline is mostly chance. */
const LEAST_BASELINE_MISTAKES = 5;

function median(cells: string[]): string {
  const sorted = Float64Array.from(cells, Number).sort();
  return String((sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2);
}

function mode(cells: string[]): string {
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  return [...counts].reduce((best, level) => (level[1] > best[1] ? level : best))[0];
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * The mean over columns of the error on the masked cells (absolute for reals, otherwise the share
 * wrong), as a multiple of the error of the training median or mode. Rows are matched by position.
 */
export function fillError(
  columns: Case["columns"],
  { train, test, masked, filled }: Record<"train" | "test" | "masked" | "filled", Row[]>,
): number {
  if (filled.length !== test.length) {
    throw new Error(`${filled.length} rows came back for ${test.length} masked rows.`);
  }
  const ratios = columns.flatMap(({ name, type }) => {
    const hidden = [...test.keys()].filter((row) => test[row][name] && !masked[row][name]);
    if (hidden.some((row) => !filled[row][name])) throw new Error(`${name} was left unfilled.`);
    const errors = (guess: (row: number) => string): number[] =>
      hidden.map((row) =>
        type === "real"
          ? Math.abs(Number(guess(row)) - Number(test[row][name]))
          : Number(guess(row) !== test[row][name]),
      );
    const typical = (type === "real" ? median : mode)(
      train.map((row) => row[name]).filter(Boolean),
    );
    const baseline = errors(() => typical);
    if (baseline.filter(Boolean).length < LEAST_BASELINE_MISTAKES) return [];
    return sum(errors((row) => filled[row][name])) / sum(baseline);
  });
  return sum(ratios) / ratios.length;
}

/** The one scorer for loom and its peers. */
export function scoreFilledFile({ folder, columns }: Case, file: string): number {
  return fillError(columns, {
    train: readRows(partFile(folder, "train")),
    test: readRows(partFile(folder, "test")),
    masked: readRows(partFile(folder, "masked")),
    filled: readRows(file),
  });
}
