import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import type { CellBatch, SpellingHints } from "../table.js";
import type { Source } from "./bytes.js";
import { readFile } from "./file.js";
import { columnsOf, finish, hintsOf, startReading } from "./finish.js";
import type { FileReading, OpenOptions, Piece } from "./reader.js";

/** Adds the columns that a file's folders give it, unless it has them itself. */
function withPartition(piece: Piece, { partition = new Map() }: Source): Piece {
  const added = [...partition].filter(([name]) => !piece.header.includes(name));
  if (added.length === 0) return piece;
  const cells = added.map(([, cell]) => cell);
  const header = [...piece.header, ...added.map(([name]) => name)];
  return { ...piece, header, rows: piece.rows.map((row) => [...row, ...cells]) };
}

/** Reads several files as one table, which has the columns of the first. */
export class Files {
  readonly notes: string[] = [];
  /** These two are known once a pass has given its first batch. */
  columns: string[] = [];
  hints: SpellingHints = {};

  constructor(
    private readonly sources: readonly Source[],
    private readonly options: OpenOptions,
  ) {}

  async *pass(): AsyncIterable<CellBatch> {
    for (const source of this.sources) {
      const isFirst = source === this.sources[0];
      const options = isFirst ? this.options : { ...this.options, expectedColumns: this.columns };
      const reading = startReading(source.name, options, this.notes);
      let positions: number[] | undefined;
      let isInOrder = true;
      if (source.note) reading.note(source.note);
      for await (const read of readFile(source, reading)) {
        const piece = withPartition(read, source);
        if (!positions) {
          if (isFirst) {
            this.columns = columnsOf(piece, reading);
            this.hints = hintsOf(options, piece, this.columns);
            const added = piece.header.slice(read.header.length).map(quote).join(" and ");
            if (added) reading.note(`the names of the folders give ${added}.`);
          }
          positions = isFirst ? [] : this.match(piece, reading);
          isInOrder = positions.every((position, column) => position === column);
        }
        const order = positions;
        const rows = isInOrder
          ? piece.rows
          : piece.rows.map((row) => order.map((at) => row[at] ?? ""));
        yield finish({ ...piece, rows }, this.columns, options);
      }
    }
  }

  /** Where a later file has each of the table's columns, or -1. */
  private match(piece: Piece, reading: FileReading): number[] {
    const { columns } = this;
    const isHeadless = piece.header[0] === undefined && piece.header.length === columns.length;
    const own = new Map(
      (isHeadless ? columns : columnsOf(piece, reading)).map((name, at) => [name, at]),
    );
    const known = new Set(columns);
    const extra = [...own.keys()].find((name) => !known.has(name));
    const absent = columns.filter((name) => !own.has(name));
    if (extra !== undefined) {
      throw new LoomError(
        `${piece.source} has a column ${quote(extra)} that ${this.sources[0].name} lacks.` +
          `${didYouMean(extra, absent)} Files that are read together must have the same columns; ` +
          "name the right ones with a pattern in quotes.",
      );
    }
    if (absent.length > 0) {
      const more = absent.length > 1 ? ` and ${absent.length - 1} more columns` : "";
      reading.note(`its rows have no values for ${quote(absent[0])}${more}.`);
    }
    return columns.map((name) => own.get(name) ?? -1);
  }
}
