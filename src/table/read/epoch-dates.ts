import { DAY } from "../../common/time.js";
import { quote } from "../../common/wording.js";
import { type FileReading } from "./reader.js";

const DATE_NAME = /date|time|stamp|modified|created|updated|_at$|^(?:ts|dt|when)$/i;

/** Finds the columns in which pandas has written dates to JSON as milliseconds since 1970. */
export class EpochDates {
  private readonly columns: { possible: boolean; wholeDays: boolean; large: boolean }[] = [];

  see(column: number, value: unknown): void {
    if (value === null || value === undefined) return;
    const seen = (this.columns[column] ??= { possible: true, wholeDays: true, large: false });
    if (!seen.possible) return;
    const size = Number.isInteger(value) ? Math.abs(value as number) : Infinity;
    seen.possible = size < 1e13;
    seen.wholeDays &&= size % DAY === 0;
    seen.large ||= size > 1e11;
  }

  /** Whether a column holds dates. If so, the user is told. */
  judge(column: number, name: string, reading: FileReading): boolean {
    const { possible, wholeDays, large } = this.columns[column] ?? {};
    if (!possible || !large || !(wholeDays || DATE_NAME.test(name))) return false;
    reading.note(`the column ${quote(name)} is read as dates, in milliseconds since 1970.`);
    return true;
  }
}

export function epochDate(value: unknown): unknown {
  return typeof value === "number" ? new Date(value) : value;
}
