import { LoomError } from "../../common/errors.js";
import type { Lineage } from "../../common/lineage.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import type { Codebook } from "../../schema/codebook/codebook.js";
import type { Transforms } from "../../schema/transforms.js";
import type { OpenOptions } from "../../table/read/reader.js";
import type { Table, TableInput } from "../../table/table.js";
import type { IngestedRows } from "../dataset.js";
import type { SourceRow } from "../encode.js";

export interface DraftRow {
  readonly id: number;
  readonly userId: string;
  /** Its position in the table before the edit; absent from a new row. */
  readonly former?: number;
  /** By column: the cells that the edit has written. */
  written?: Map<string, string>;
}

/** Opens the tables and schemas that edits name. */
export interface EditSources {
  openTable(input: TableInput, options: OpenOptions): Promise<Table>;
  loadCodebook(schema?: string | object): Promise<Codebook | undefined>;
}

/** A table in the middle of an edit. It holds what has changed, and streams the other cells. */
export class Draft {
  /** By the user's id, in the table's order. */
  private readonly rows = new Map<string, DraftRow>();
  /** The columns and features that have been there throughout. One that comes back is a new one. */
  private readonly formerColumns: Map<string, number>;
  private formerFeatures: Set<string>;
  private current: Transforms;
  private nextRowId: number;
  private readonly history: string[] = [];

  constructor(
    private readonly base: IngestedRows,
    readonly sources: EditSources,
  ) {
    const { rowIds } = base.table();
    base
      .ids()
      .forEach((userId, former) => this.rows.set(userId, { id: rowIds[former], userId, former }));
    this.current = base.transforms;
    this.formerColumns = new Map(this.columns.map((name, index) => [name, index]));
    this.formerFeatures = new Set(base.features.map(({ name }) => name));
    this.nextRowId = base.lineage().nextRowId;
    this.record({ ...base.lineage(), lines: undefined });
  }

  get transforms(): Transforms {
    return this.current;
  }

  set transforms(transforms: Transforms) {
    const kept = new Set(transforms.columns.map(({ name }) => name));
    for (const name of this.columns.filter((each) => !kept.has(each))) {
      this.formerColumns.delete(name);
      for (const row of this.rows.values()) row.written?.delete(name);
    }
    const features = transforms.features.map(({ name }) => name);
    this.formerFeatures = new Set(features.filter((name) => this.formerFeatures.has(name)));
    this.current = transforms;
  }

  get columns(): string[] {
    return this.current.columns.map(({ name }) => name);
  }

  get rowCount(): number {
    return this.rows.size;
  }

  /** The column of an input that holds ids. Where rows are numbered, it is the one that results have. */
  get idKey(): string {
    return this.current.idColumn ?? (this.columns.includes("id") ? "_id" : "id");
  }

  keepsFeature(name: string): boolean {
    return this.formerFeatures.has(name);
  }

  /** Whether a row that was there has been changed or removed. */
  get altersFormerRows(): boolean {
    let untouched = 0;
    for (const { former, written } of this.rows.values()) {
      if (
        former !== undefined &&
        ![...(written?.keys() ?? [])].some((name) => this.formerColumns.has(name))
      )
        untouched++;
    }
    return untouched < this.base.rowCount;
  }

  allRows(): IterableIterator<DraftRow> {
    return this.rows.values();
  }

  row(userId: string, place: string): DraftRow {
    const row = this.rows.get(userId);
    if (row) return row;
    throw new LoomError(
      `${place}: there is no row with the id ${quote(userId)}.${didYouMean(userId, this.rows.keys())}`,
    );
  }

  checkColumns(names: Iterable<string>, place: string, advice = ""): void {
    const known = new Set(this.columns);
    const unknown = [...names].find((name) => !known.has(name));
    if (unknown === undefined) return;
    throw new LoomError(
      `${place}: the dataset has no column ${quote(unknown)}.${didYouMean(unknown, known)}${advice}`,
    );
  }

  /** Without an id, the row takes the next number that no row has had. */
  addRow(givenId: string | undefined, place: string): DraftRow {
    while (givenId === undefined && this.rows.has(String(this.nextRowId))) this.nextRowId++;
    const userId = givenId ?? String(this.nextRowId);
    if (this.rows.has(userId)) {
      throw new LoomError(
        `${place}: there is already a row with the id ${quote(userId)}. Update it, or remove it first.`,
      );
    }
    const row = { id: this.nextRowId++, userId };
    this.rows.set(userId, row);
    this.record(userId);
    return row;
  }

  removeRow({ userId }: DraftRow): void {
    this.rows.delete(userId);
    this.record([userId]);
  }

  write(row: DraftRow, column: string, cell: string): void {
    (row.written ??= new Map()).set(column, cell);
    this.record([row.userId, column, cell]);
  }

  /** The rows as they now are, in the table's order, with their cells in these columns. */
  *read(columns = this.columns, only?: { has(row: DraftRow): boolean }): Generator<SourceRow> {
    const indices = columns.map((name) => this.formerColumns.get(name) ?? -1);
    const needsFormer = indices.some((index) => index >= 0);
    const formerRows = this.base.cellRows()[Symbol.iterator]();
    let former: readonly string[] = [];
    let position = -1;
    try {
      for (const row of this.rows.values()) {
        if (only && !only.has(row)) continue;
        if (row.former === undefined) former = [];
        else if (needsFormer)
          for (; position < row.former; position++) former = formerRows.next().value;
        const cells = columns.map(
          (name, i) => row.written?.get(name) ?? (indices[i] < 0 ? "" : (former[indices[i]] ?? "")),
        );
        yield { id: row.id, userId: row.userId, cells };
      }
    } finally {
      formerRows.return?.();
    }
  }

  /** The lineage of the edited rows. Call it once. */
  async finish(): Promise<Lineage> {
    const { source, edits, lines } = this.base.lineage();
    this.record(this.current);
    const digest = await crypto.subtle.digest(
      "SHA-256",
      new TextEncoder().encode(this.history.join("")),
    );
    const edit = new DataView(digest).getBigUint64(0).toString(16).padStart(16, "0");
    return { source, edits: [...edits, edit], nextRowId: this.nextRowId, lines };
  }

  private record(step: unknown): void {
    this.history.push(JSON.stringify(step));
  }
}
