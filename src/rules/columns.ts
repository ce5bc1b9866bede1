/** Carries cells between the user's spelling and the readings that rules work on. */
import { UNSEEN_LEVEL } from "../model/feature.js";
import { modulo } from "../schema/calendar.js";
import type { CellInput, ColumnCodec, Value } from "../schema/codec.js";
import { quantityReader } from "../schema/coders/coder.js";
import { CellError } from "../schema/errors.js";
import { levelKey } from "../schema/levels.js";
import type { TableCodec } from "../schema/table-codec.js";
import type { Coding, ColumnTransform } from "../schema/transforms.js";
import { spellCell } from "../table/read/cell.js";
import { isUsualMissing } from "../table/spelling/missing.js";
import type { RuleCell } from "./rule.js";

/** The readings of this many of a column's spellings are remembered. */
const MOST_SPELLINGS = 2000;

export interface RuleColumn {
  name: string;
  /** A `time` is a time of day, as a share of the day. Rules are not sought of an `id`. */
  scale: "number" | "date" | "time" | "level" | "id";
  /** The words that it can hold, where no other is to be expected. */
  levels?: string[];
  /** It never throws. */
  read(cell: CellInput): RuleCell;
  /** A reading as answers give it: a number on the column's step, and a date as text. */
  valueOf(reading: Value): Value;
  /** The same in the user's spelling. */
  format(reading: Value): string;
}

function remembering(read: (cell: CellInput) => RuleCell): (cell: CellInput) => RuleCell {
  const readings = new Map<CellInput, RuleCell>();
  return (cell) => {
    if (cell === undefined) return undefined;
    let reading = readings.get(cell);
    if (reading !== undefined) return reading;
    reading = read(cell);
    if (readings.size < MOST_SPELLINGS) readings.set(cell, reading);
    return reading;
  };
}

const textOf = (cell: CellInput): string => levelKey(spellCell(cell).trim());

function unmodelledColumn({ name, type, missing = [] }: ColumnTransform): RuleColumn {
  return {
    name,
    scale: type === "unused" ? "level" : "id",
    read: remembering((cell) => {
      const text = textOf(cell);
      return text === "" || isUsualMissing(text) || missing.includes(text) ? null : text;
    }),
    valueOf: (reading) => reading,
    format: (reading) => String(reading ?? ""),
  };
}

function modelledColumn(column: ColumnCodec, coding: Coding, row: Float64Array): RuleColumn {
  const { outcomes, numeric, words } = column.target();
  const values = new Set(outcomes.flatMap(({ value, unseen }) => (unseen ? [] : [value])));
  const isTime = numeric?.unit === "time of day";
  const areNumbers = !words && [...values].every((value) => typeof (value ?? 0) === "number");
  const quantityOf = quantityReader(coding);

  const levelOf = (cell: CellInput): Value => {
    try {
      column.encode(cell, row);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
    }
    const isKnown =
      column.isObserved(row) && column.featureIds.every((id) => row[id] !== UNSEEN_LEVEL);
    if (isKnown) return column.decode(row);
    const text = textOf(cell);
    return areNumbers && Number.isFinite(Number(text)) ? Number(text) : text;
  };
  const valueOf = (reading: Value): Value =>
    numeric && typeof reading === "number" && (numeric.isDate || !values.has(reading))
      ? numeric.valueOf(reading)
      : reading;
  return {
    name: column.name,
    ...(!words &&
      !outcomes.some(({ unseen }) => unseen) && {
        levels: [...values].filter((value) => typeof value === "string"),
      }),
    scale: numeric?.isDate
      ? isTime
        ? "time"
        : "date"
      : numeric || areNumbers
        ? "number"
        : "level",
    read: remembering((cell) => {
      if (column.isMissing(cell)) return null;
      if (words) return textOf(cell);
      const quantity = numeric
        ? quantityOf(typeof cell === "number" ? cell : spellCell(cell).trim())
        : NaN;
      if (!Number.isFinite(quantity)) return levelOf(cell);
      return isTime ? modulo(quantity, 1) : quantity;
    }),
    valueOf,
    format: (reading) => (typeof reading === "string" ? reading : column.format(valueOf(reading))),
  };
}

/** One for each of the table's columns, modelled or not. */
export function ruleColumnsOf(codec: TableCodec): RuleColumn[] {
  const row = codec.blankRow();
  return codec.transforms.columns.map((column) =>
    column.coding
      ? modelledColumn(codec.column(column.name), column.coding, row)
      : unmodelledColumn(column),
  );
}

/** Reads rows that have this header. A column that it lacks is unknown in each. */
export function ruleRowReader(
  columns: readonly RuleColumn[],
  header: readonly string[] = columns.map(({ name }) => name),
): (cells: readonly CellInput[]) => RuleCell[] {
  const places = columns.map(({ name }) => header.indexOf(name));
  return (cells) =>
    columns.map((column, at) =>
      places[at] < 0 ? undefined : column.read(cells[places[at]] ?? null),
    );
}
