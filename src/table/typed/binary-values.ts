import { formatDate } from "../spelling/date.js";

/** The shortest decimal that gives this 32-bit float: 0.1 rather than 0.10000000149. */
export function shortFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

export function timeOfDay(milliseconds: number): string {
  const precision = milliseconds % 1000 === 0 ? "second" : "millisecond";
  return formatDate(milliseconds, { precision, timeOnly: true });
}

/** Converts the values that are present. */
export function mapPresent<Value>(
  values: ArrayLike<unknown>,
  convert: (value: Value) => unknown,
): unknown[] {
  return Array.from(values, (value) =>
    value === null || value === undefined ? null : convert(value as Value),
  );
}
