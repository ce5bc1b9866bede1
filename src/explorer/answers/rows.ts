import { greatest, least, sort } from "d3-array";
import { lineFinder } from "../../dataset/lines.js";
import type { Context } from "../../preql/context.js";
import { tableHeader } from "../../preql/stored/cell.js";
import type { ColumnCodec } from "../../schema/codec.js";
import { askQuietly } from "./asking.js";
import { folded, foldedMatcherOf, SCATTERED } from "./matching.js";

const ROWS_STUDIED = 2000;
/** A column names the rows if this share of them have a text of their own in it. */
const LEAST_DISTINCT = 0.5;
const hasLetters = (text: string): boolean => /\p{L}{2}/u.test(text);

/** A stored row as the page shows it. */
export interface ShownRow {
  id: string;
  /** What a person would call it, where its id is a mere number or code. */
  name?: string;
  /** In the user's file, where that is known. */
  line?: number;
  cells: readonly string[];
}

/** The places of the columns that hold neither ids, numbers nor dates, modelled or not. */
function textPlaces({ transforms, codec, session }: Context): number[] {
  return transforms.columns.flatMap(({ name }, place) => {
    const column = codec.find(name);
    return name === transforms.idColumn || (column && session.targetOf(column).numeric)
      ? []
      : place;
  });
}

/** The place of the column that best names the rows; none where the ids do. */
function namePlace(context: Context): number | undefined {
  return context.session.cached("name place", () => {
    const rows: (readonly string[])[] = [];
    for (const cells of context.dataset.cellRows()) if (rows.push(cells) === ROWS_STUDIED) break;
    const distinctWords = (texts: readonly string[]): number =>
      new Set(texts.filter(hasLetters).map((text) => text.replace(/\d/g, ""))).size / rows.length;
    if (distinctWords(context.dataset.ids().slice(0, ROWS_STUDIED)) >= LEAST_DISTINCT / 2)
      return undefined;
    const header = tableHeader(context);
    const places = textPlaces(context).filter(
      (place) => distinctWords(rows.map((cells) => cells[place])) >= LEAST_DISTINCT,
    );
    return greatest(places, (place) => Number(/name|title/i.test(header[place])));
  });
}

/** Finds any of the rows with these ids, all of which are read in one pass. */
export function rowFinder(context: Context, ids: readonly string[]): (id: string) => ShownRow {
  const { dataset, session } = context;
  const wanted = new Map(ids.map((id) => [session.rowOf(id), id]));
  const [place, lineOf] = [namePlace(context), lineFinder(dataset)];
  const found = new Map<string, ShownRow>();
  let position = -1;
  for (const cells of dataset.cellRows()) {
    if (found.size === wanted.size) break;
    const id = wanted.get(++position);
    if (id === undefined) continue;
    const name = place === undefined ? undefined : cells[place];
    found.set(id, { id, name, line: lineOf(position), cells });
  }
  return (id) => found.get(id) as ShownRow;
}

/** Records that have an `id`, each with its row. */
export function withRows<Item extends { id: string }>(
  context: Context,
  items: readonly Item[],
): (Item & { row: ShownRow })[] {
  const rowOf = rowFinder(
    context,
    items.map(({ id }) => id),
  );
  return items.map((item) => ({ ...item, row: rowOf(item.id) }));
}

export interface RowMatch {
  row: ShownRow;
  /** The cell that matched, if it is neither the id nor the name. */
  place?: number;
}

/** The rows whose ids and texts hold the words typed. A match in an id or a name comes first. */
export function matchingRows(
  context: Context,
  text: string,
  top: number,
): { total: number; rows: RowMatch[] } {
  const [ids, places, named] = [context.dataset.ids(), textPlaces(context), namePlace(context)];
  // By row: its folded id and texts, a line for each.
  const texts = context.session.cached("folded rows", () =>
    Array.from(context.dataset.cellRows(), (cells, row) =>
      [ids[row], ...places.map((place) => cells[place])].map(folded).join("\n"),
    ),
  );
  const rankOf = foldedMatcherOf(text);
  const matches = texts.flatMap((lines, row) => {
    if (rankOf(lines) === Infinity) return [];
    const ranks = lines.split("\n").map((line, at) => {
      const place = at === 0 || places[at - 1] === named ? undefined : places[at - 1];
      return { place, rank: rankOf(line) + (place === undefined ? 0 : SCATTERED + 1) };
    });
    const { rank = Infinity, place } = least(ranks, (each) => each.rank) ?? {};
    return { id: ids[row], rank: ids[row] === text ? -1 : Math.min(rank, Number.MAX_VALUE), place };
  });
  const best = sort(matches, ({ rank }) => rank).slice(0, top);
  return {
    total: matches.length,
    rows: withRows(context, best).map(({ row, place }) => ({ row, place })),
  };
}

export interface Neighbours {
  own: ShownRow;
  /** What the rest of the row suggests for the column that was asked about. */
  expected?: string;
  near: { row: ShownRow; score: number }[];
}

export function neighboursOf(
  context: Context,
  id: string,
  column: ColumnCodec | undefined,
  top: number,
): Neighbours {
  const found = askQuietly<{ id: string; score: number }[]>(context, "search", {
    id,
    top,
    measure: "likeness",
  });
  const [own, ...near] = withRows(context, [{ id, score: 1 }, ...found]);
  const [cell] = column
    ? askQuietly<{ expected: string | null }[]>(context, "surprisal", {
        ids: id,
        columns: column.name,
      })
    : [];
  return { own: own.row, expected: cell && (cell.expected ?? ""), near };
}
