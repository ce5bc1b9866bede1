import { minIndex, range, sort } from "d3-array";
import { quote } from "../../common/wording.js";
import type { Context } from "../../preql/context.js";
import { Given } from "../../preql/given.js";
import { positionReader } from "../../preql/positions.js";
import { tableHeader } from "../../preql/stored/cell.js";
import { summarizeColumns } from "../../preql/summary/columns.js";
import { quantileOf, tallyOf } from "../../preql/tally.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import { matcherOf } from "./matching.js";

const STOPS = 50;
/** With more levels than this, the page searches them. */
const FEW_LEVELS = 8;
/** Without the rows, the ends of a slider are these quantiles of the model. */
const TAIL = 0.002;

/** What the page needs to offer conditions on a column. Values are in the user's spelling. */
export interface ColumnOutline {
  name: string;
  type: string;
  missing: number;
  modelsAbsence: boolean;
  /** Its commonest level or word, or its median. */
  usual: string;
  /** Its levels or words, or the labels among its numbers. Absent where there are many. */
  levels?: string[];
  /** Evenly spaced quantiles of its numbers or dates, from the least to the greatest. */
  stops: string[];
}

export interface Outline {
  /** Those that are modelled. */
  columns: ColumnOutline[];
  /** The names of all, in the order of a row's cells. */
  header: string[];
  idColumn?: string;
  /** Both are absent from a model without its rows. */
  rowCount?: number;
  firstId?: string;
}

export interface Level {
  level: string;
  /** Of the rows. */
  share: number;
}

/** In an ordinal's own order, and otherwise as a dictionary would list them. */
function levelsOf(context: Context, column: ColumnCodec): Level[] {
  return context.session.cached(`levels ${column.name}`, () => {
    const { chances, words, curve } = context.forecast(column, new Given(context.codec));
    const named = chances.filter(
      ({ value, unseen, position }) =>
        value !== null && !unseen && !(curve && position !== undefined),
    );
    const tally = context.session.has("rows") ? tallyOf(context, column) : undefined;
    const shareOf = (amounts: Map<Value, number> | undefined, value: Value): number | undefined =>
      tally && (amounts?.get(value) ?? 0) / tally.observed;
    const levels = [
      ...named.map(({ value, probability, position }) => ({
        level: column.format(value),
        share: shareOf(tally?.outcomes, value) ?? probability,
        position,
      })),
      ...(words?.list ?? []).map(({ word, probability }) => ({
        level: word,
        share: shareOf(tally?.words, word) ?? probability,
        position: undefined,
      })),
    ];
    const { compare } = new Intl.Collator("en", { numeric: true });
    return levels
      .sort((a, b) => (a.position ?? 0) - (b.position ?? 0) || compare(a.level, b.level))
      .map(({ level, share }) => ({ level, share }));
  });
}

export function matchingLevels(
  context: Context,
  column: ColumnCodec,
  text: string,
  top: number,
): { total: number; levels: Level[] } {
  const rankOf = matcherOf(text);
  const matching = levelsOf(context, column).filter(({ level }) => rankOf(level) < Infinity);
  const levels = sort(matching, ({ level }) => rankOf(level)).slice(0, top);
  return { total: matching.length, levels };
}

/** By step of the slider. The tally has a spike at zero among the numbers, as the forecast does. */
function quantilesOf(context: Context, column: ColumnCodec): string[] {
  return context.session.cached(`quantiles ${column.name}`, () => {
    const { numeric, outcomes } = context.session.targetOf(column);
    if (!numeric) return [];
    const shares = range(STOPS + 1).map((at) => at / STOPS);
    if (!context.session.has("rows")) {
      const forecast = context.forecast(column, new Given(context.codec));
      return shares.map((share) => column.format(forecast.quantile(TAIL + share * (1 - 2 * TAIL))));
    }
    const { ordered } = tallyOf(context, column);
    if (ordered.points.length === 0) return [];
    return shares.map((share) => {
      const number = quantileOf(ordered, share) ?? ordered.points[ordered.points.length - 1];
      const spike = outcomes.find(({ position }) => position === number);
      return column.format(spike ? spike.value : numeric.valueOf(number));
    });
  });
}

const stopsOf = (context: Context, column: ColumnCodec): string[] => [
  ...new Set(quantilesOf(context, column)),
];

/** The slider's stop that is nearest to a typed value. Only the column can read its own spellings. */
export function nearestStop(context: Context, column: ColumnCodec, text: string): number {
  const [positionOf, row] = [positionReader(column), context.codec.blankRow()];
  const read = (cell: string): number => (column.encode(cell, row), positionOf(row));
  if (column.isMissing(text)) throw new CellError(column.name, `${quote(text)} is no value.`);
  const position = read(text);
  return Math.max(
    minIndex(stopsOf(context, column), (stop) => Math.abs(read(stop) - position)),
    0,
  );
}

export function outlineOf(context: Context): Outline {
  const hasRows = context.session.has("rows");
  const summaries = hasRows ? summarizeColumns(context) : [];
  const missing = new Map(summaries.map((each) => [each.name, each.missing]));
  const columns = context.codec.columns.map((column): ColumnOutline => {
    const { name, type, modelsAbsence } = column;
    const levels = levelsOf(context, column);
    const commonest = levels[minIndex(levels, ({ share }) => -share)]?.level;
    return {
      name,
      type,
      modelsAbsence,
      missing: missing.get(name) ?? 0,
      usual: quantilesOf(context, column)[STOPS / 2] ?? commonest ?? "",
      levels: levels.length > FEW_LEVELS ? undefined : levels.map(({ level }) => level),
      stops: stopsOf(context, column),
    };
  });
  return {
    columns,
    header: tableHeader(context),
    idColumn: context.transforms.idColumn,
    ...(hasRows && { rowCount: context.dataset.rowCount, firstId: context.dataset.ids()[0] }),
  };
}
