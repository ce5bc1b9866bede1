/** Writes a number or a date as its column's other cells are written, so that a repair is no stray format. */
import { DAY } from "../../common/time.js";
import type { RuleColumn } from "../../rules/columns.js";

import { MONTH_NAMES } from "../../table/spelling/date-fields.js";

const NUMERAL = /-?\d(?:[\d.,]*\d)?/;
const DATE_ORDERS = ["YMD", "DMY", "MDY"];

const MONTHS = MONTH_NAMES.map(
  (names) => names[0].toUpperCase() + names.slice(1, names.indexOf(" ")),
);
const MONTH_NAME = new RegExp(`(?:${MONTHS.map((name) => name.slice(0, 3)).join("|")})[a-z]*`, "i");

function numerals(plain: string, examples: readonly string[]): string[] {
  const [digits = plain] = NUMERAL.exec(plain) ?? [];
  const isPadded = examples.some((example) => /[.,]\d*0\D*$/.test(example));
  const numeral = isPadded ? digits : digits.replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "");
  const hasComma = examples.some((example) => /,\d{1,2}\D*$/.test(example));
  const marked = hasComma
    ? [numeral.replace(".", ","), numeral]
    : [numeral, numeral.replace(".", ",")];
  return [examples[0], plain].flatMap((frame) =>
    marked.map((each) => frame.replace(NUMERAL, each)),
  );
}

/** The example with its runs of digits replaced, for each order that its fields may have. */
function dates(days: number, examples: readonly string[]): string[] {
  const [Y, M, D, ...clock] = new Date(Math.round(days * DAY)).toISOString().split(/\D/);
  const isPadded = !examples.some((example) => /^\D*(?:\d+\D)?\d\D/.test(example));
  const isLong = examples.some((each) => (MONTH_NAME.exec(each)?.[0].length ?? 0) > 3);
  const example = examples[0].replace(
    MONTH_NAME,
    MONTHS[Number(M) - 1].slice(0, isLong ? undefined : 3),
  );
  return DATE_ORDERS.map((order) => {
    const date = [...order]
      .filter((field) => field !== "M" || !MONTH_NAME.test(example))
      .map((field) => ({ Y, M, D })[field] as string);
    const fields = [...date.map((field) => (isPadded ? field : String(Number(field)))), ...clock];
    let at = 0;
    return example.replace(/\d+/g, (run) => (fields[at++] ?? run).slice(-Math.max(run.length, 2)));
  });
}

/** `examples` are cells of the column. What would not read back as the same value is spelled plainly. */
export function spellLike(examples: readonly string[], reader: RuleColumn, number: number): string {
  const plain = reader.format(number);
  const value = reader.scale === "number" ? reader.valueOf(number) : reader.read(plain);
  if (typeof value !== "number" || examples.length === 0) return plain;
  const spellings = reader.scale === "number" ? numerals(plain, examples) : dates(value, examples);
  return spellings.find((text) => reader.read(text) === value) ?? plain;
}
