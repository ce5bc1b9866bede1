import { quote } from "../common/wording.js";
import { type CellError } from "../schema/errors.js";
import { spellCell } from "../table/read/cell.js";

const VALUES_NAMED = 5;

interface BadCells {
  /** Where the first one is, and what is wrong with it. */
  first: string;
  count: number;
  countByValue: Map<string, number>;
}

/** Gathers what the user should hear of one question, so that a million rows give one warning. */
export class Warnings {
  /** By topic. */
  private readonly messages = new Map<string, string>();
  private readonly badCells = new Map<string, BadCells>();

  constructor(private readonly emit: (message: string) => void) {}

  add(message: string, topic = message): void {
    this.messages.set(topic, message);
  }

  has(topic: string): boolean {
    return this.messages.has(topic);
  }

  /** Notes a cell that its row is answered without. */
  addBadCell(error: CellError, cell: unknown, place: string): void {
    const first = `${place}: ${error.message}`;
    const cells = this.badCells.get(error.column) ?? { first, count: 0, countByValue: new Map() };
    this.badCells.set(error.column, cells);
    cells.count++;
    const value = quote(spellCell(cell));
    const seen = cells.countByValue.get(value) ?? 0;
    if (seen > 0 || cells.countByValue.size < VALUES_NAMED) cells.countByValue.set(value, seen + 1);
  }

  flush(): void {
    for (const { first, count, countByValue } of this.badCells.values()) {
      const named = Array.from(countByValue, ([value, times]) => `${value} × ${times}`);
      const others = count - [...countByValue.values()].reduce((sum, times) => sum + times);
      const values = [...named, ...(others > 0 ? [`${others} more`] : [])].join(", ");
      const rows = count === 1 ? "1 row was" : `${count} rows were`;
      this.emit(`${first} ${rows} answered without this column (${values}).`);
    }
    for (const message of this.messages.values()) this.emit(message);
    this.badCells.clear();
    this.messages.clear();
  }
}
