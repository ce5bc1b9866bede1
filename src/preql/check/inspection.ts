import { lineFinder } from "../../dataset/lines.js";
import type { CellInput } from "../../schema/codec.js";
import { spellCell } from "../../table/read/cell.js";
import type { Context } from "../context.js";
import { checkHeader, idReader, modelledColumns, type RowBatch } from "../row-batch.js";
import { rulesOf } from "../table-rules.js";
import type { CheckedRow } from "./checked-row.js";
import { areNames, type LinkedRow, type Match, MatchRecord, RowIndex } from "./duplicates.js";
import { ErrorModel } from "./error-model.js";
import { type CellFinding, findingsOfRow } from "./findings.js";
import { WrittenColumn } from "./written-column.js";

/** New rows are scored this many at a time, and compared with at least this many before them. */
const [CHUNK_ROWS, REMEMBERED_ROWS] = [512, 50_000];

/** A row as the user gave it, and what is wrong with it. */
export interface InspectedRow {
  /** Its position in the fitted table, or in its batch. */
  position: number;
  id: string;
  line?: number;
  cells: readonly CellInput[];
  findings: CellFinding[];
}

/** The error model of a fitted table, and the table's duplicates. */
class FittedTable {
  readonly model: ErrorModel;
  readonly index: RowIndex;
  private readonly matches = new Map<number, Match>();
  private readonly record: MatchRecord;

  constructor(context: Context) {
    const model = (this.model = new ErrorModel(context));
    this.index = new RowIndex(model.checked, areNames(context.dataset.ids()));
    this.record = new MatchRecord(context.dataset.rowCount);
    context.dataset.ids().forEach((id, at) => {
      const linked = { id, cells: model.cellsOf(at) };
      const match = this.match(this.index, linked, () => model.storedRow(at));
      if (match) this.matches.set(at, match);
      if (match) this.record.add(match);
      this.index.add(linked);
    });
  }

  match(index: RowIndex, linked: LinkedRow, row: () => CheckedRow): Match | undefined {
    let probabilities: number[] | undefined;
    return index.find(linked, ({ position }) => {
      if (!probabilities) {
        const checked = row();
        probabilities = this.model.columns.map((column, at) =>
          checked.cells[at] ? this.model.probabilityOf(checked, column) : 1,
        );
      }
      return probabilities[position];
    });
  }

  duplicateFinding(match: Match | undefined, least: number, whose = ""): CellFinding[] {
    const probability = match ? this.record.probability(match) : 0;
    if (!match || probability <= least) return [];
    const original = `${whose}row ${match.original.id}`;
    const names = match.differing.map(({ name }) => name).join(" and ");
    return [
      {
        isDuplicate: true,
        probability,
        reason: names
          ? `near-duplicate of ${original}, but for ${names}`
          : `duplicate of ${original}`,
      },
    ];
  }

  findings(at: number, least: number): CellFinding[] {
    const { model } = this;
    const judged = model.judged.get(at);
    const row = judged?.row ?? (model.sources && model.storedRow(at));
    return [
      ...(row ? findingsOfRow(model, row, judged?.blame, least) : []),
      ...this.duplicateFinding(this.matches.get(at), least),
    ];
  }
}

function fittedTableOf(context: Context): FittedTable {
  return context.session.cached(`check ${context.sampleNumbers}`, () => new FittedTable(context));
}

/** The columns by which a person would know a row: names and dates before numbers, and the most varied first. */
export function landmarksOf(context: Context): WrittenColumn[] {
  const worth = ({ texts, numbers, isDate }: WrittenColumn): number =>
    texts.length + numbers.length / (isDate ? 1 : 100);
  return fittedTableOf(context).model.checked.toSorted((a, b) => worth(b) - worth(a));
}

function* inspectStored(context: Context, least: number): Generator<InspectedRow> {
  const table = fittedTableOf(context);
  const ids = context.dataset.ids();
  const lineOf = lineFinder(context.dataset);
  let position = 0;
  for (const cells of context.dataset.cellRows()) {
    yield {
      position,
      id: ids[position],
      line: lineOf(position),
      cells,
      findings: table.findings(position, least),
    };
    position++;
  }
}

/** By question: the new rows so far, the latest first. */
const recentRows = new WeakMap<Context, RowIndex[]>();

function warnOfLostColumns(context: Context, batch: RowBatch): void {
  const present = modelledColumns(context, batch).map(([column]) => column);
  checkHeader(context, batch, present);
  const lost = context.codec.columns.filter((column) => !present.includes(column));
  if (lost.length > 0 && batch.rows.length > 0)
    context.warnings.add(
      `The rows lack ${lost.map(({ name }) => JSON.stringify(name)).join(", ")}, and were checked without.`,
    );
}

function* inspectNew(context: Context, batch: RowBatch, least: number): Generator<InspectedRow> {
  if (batch.start === 0) warnOfLostColumns(context, batch);
  const table = fittedTableOf(context);
  const { model } = table;
  const places = model.columns.map(({ name }) => batch.header.indexOf(name));
  const idOf = idReader(context, batch);

  const recent = recentRows.get(context) ?? [];
  recentRows.set(context, recent);

  const findingsOf = (id: string, row: CheckedRow): CellFinding[] => {
    // A fitted row that comes again would vouch for itself, and pass for its own duplicate.
    const stored = context.session.positions.get(id);
    if (
      stored !== undefined &&
      model.checked.every(({ cells, position }) => cells[stored] === row.cells[position])
    )
      return table.findings(stored, least);
    const linked = { id, cells: row.cells };
    const duplicates = [table.index, ...recent].flatMap((index) => {
      const match = table.match(index, linked, () => row);
      const isItself = index === table.index && match?.original.id === id;
      return isItself
        ? []
        : table.duplicateFinding(match, least, index === table.index ? "fitted " : "");
    });
    if ((recent[0]?.size ?? Infinity) >= REMEMBERED_ROWS)
      recent.splice(0, 2, new RowIndex(model.checked, table.index.hasNames), ...recent.slice(0, 1));
    recent[0].add(linked);
    return [...findingsOfRow(model, row, model.blame(row), least), ...duplicates.slice(0, 1)];
  };
  for (let start = 0; start < batch.rows.length; start += CHUNK_ROWS) {
    const chunk = batch.rows.slice(start, start + CHUNK_ROWS);
    const texts = chunk.map((cells) =>
      places.map((place, at) =>
        cells[place] === undefined ? undefined : textOf(model, at, cells[place]),
      ),
    );
    for (const [at, row] of model.newRows(texts).entries()) {
      const [position, id] = [start + at, idOf(start + at)];
      yield {
        position,
        id,
        line: batch.lines?.[position],
        cells: chunk[at],
        findings: findingsOf(id, row),
      };
    }
  }
}

/** A program's number, truth value or date has no spelling of its own, so it gets its column's. */
function textOf({ columns }: ErrorModel, position: number, cell: CellInput): string {
  if (typeof cell === "string" || cell === null) return spellCell(cell);
  const column = columns[position];
  const reading = column.reader.read(cell) ?? null;
  // Spelling a number rounds it to the column's step, which would hide a stray digit.
  const spellings = [
    column.spell(column.entryOfReading(reading)),
    spellCell(cell),
    spellCell(cell).replace(".", ","),
  ];
  return spellings.find((text) => column.reader.read(text) === reading) ?? spellCell(cell);
}

/** Each row of the batch, or else of the fitted table, with its findings above `least`. */
export function inspect(
  context: Context,
  batch: RowBatch | undefined,
  least: number,
): Iterable<InspectedRow> {
  for (const warning of rulesOf(context.session).warnings) context.warnings.add(warning);
  return batch ? inspectNew(context, batch, least) : inspectStored(context, least);
}
