import { LoomError } from "../../common/errors.js";
import { checkColumnCount, LIMITS } from "../limits.js";
import { spellCell, TOO_DEEP } from "./cell.js";

/** An object that is a bag of fields, unlike an array, a date or bytes. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/**
 * Gathers the columns of records as they come. A nested object's fields become columns such as
 * `address.city`.
 */
export class RecordColumns {
  private readonly positions = new Map<string, number>();
  /** Names that were seen holding an object, and names seen holding a value. */
  private readonly parents = new Set<string>();
  private readonly filled = new Set<number>();

  constructor(
    private readonly source: string,
    private readonly nameOfKey: (key: string) => string = (key) => key,
  ) {}

  /** The record's values by position. The row ends at its last value. */
  spread(record: unknown, place: string): unknown[] {
    if (!isPlainObject(record)) {
      throw new LoomError(`${this.source}, ${place} is not an object of column names and values.`);
    }
    const row: unknown[] = [];
    this.visit(record, "", row, 0, place);
    return row;
  }

  private visit(
    record: Record<string, unknown>,
    prefix: string,
    row: unknown[],
    depth: number,
    place: string,
  ): void {
    for (const key of Object.keys(record)) {
      const name = prefix + this.nameOfKey(key);
      const value = record[key];
      if (typeof value === "object" && isPlainObject(value)) {
        if (depth >= LIMITS.nesting) throw new LoomError(`${this.source}, ${place}: ${TOO_DEEP}`);
        this.parents.add(name);
        this.visit(value, `${name}.`, row, depth + 1, place);
        continue;
      }
      const position = this.positions.get(name) ?? this.add(name);
      if (value !== null && value !== undefined) this.filled.add(position);
      row[position] = value;
    }
  }

  add(name: string): number {
    if (!this.positions.has(name)) this.positions.set(name, this.positions.size);
    checkColumnCount(this.source, this.positions.size);
    return this.positions.get(name) as number;
  }

  /** The names and positions so far, without those that only ever stood for an absent object. */
  columns(): [name: string, position: number][] {
    return [...this.positions].filter(
      ([name, at]) => this.filled.has(at) || !this.parents.has(name),
    );
  }
}

/** Spells a row's values, and says where it is if one of them cannot be. */
export function spellRow(values: readonly unknown[], place: () => string): string[] {
  try {
    return values.map((value) => spellCell(value));
  } catch (error) {
    throw error instanceof LoomError ? new LoomError(`${place()}: ${error.message}`) : error;
  }
}
