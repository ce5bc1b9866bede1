/** Learns how a column writes its numbers or dates, from cells whose plain spelling is known. */
import { greatest } from "d3-array";
import { upTo } from "../../common/numbers.js";
import type { RealColumn } from "./real-column.js";

/** Rewrites a plain spelling. */
type Restyle = (plain: string) => string;
type Example = readonly [plain: string, written: string];

/** So many spellings of a column are remembered. */
const MOST_SPELLINGS = 4096;
const NUMERAL = /\d(?:[\d.,'’ \u00a0\u202f]*\d)?|\.\d+/;
const PLAIN_NUMERAL = /^(\D*)(\d+)(?:\.(\d+))?(\D*)$/;

/** The first of those that give most examples as they were written. */
function bestOf(styles: readonly Restyle[], examples: readonly Example[]): Restyle {
  const hits = (style: Restyle): number =>
    examples.filter(([plain, written]) => style(plain) === written).length;
  return greatest(styles, hits) ?? String;
}

/** Each combination of what the examples show: marks, padding, and the text around the digits. */
function numberStyles(examples: readonly Example[]): Restyle[] {
  const numerals = examples.map(([, written]) => NUMERAL.exec(written)?.[0] ?? "");
  const marks = [...new Set(numerals.join("").replace(/\d/g, ""))];
  const fewest = (lengths: number[]): number => (lengths.length > 0 ? Math.min(...lengths) : 0);
  const frames = [undefined, examples[0][1].split(NUMERAL)];
  return frames.flatMap((frame) =>
    (marks.includes(",") ? [".", ","] : ["."]).flatMap((point) => {
      const parts = numerals.map((numeral) => numeral.split(point));
      const decimals = fewest(parts.map(([, fraction = ""]) => fraction.length));
      const width = fewest(parts.flatMap(([units]) => (/^0\d/.test(units) ? units.length : [])));
      return ["", ...marks.filter((mark) => mark !== point)].map((group): Restyle => (plain) => {
        const [, before, digits, fraction = "", after] = PLAIN_NUMERAL.exec(plain) ?? [];
        if (digits === undefined) return plain;
        const units = group ? digits.replace(/\B(?=(\d{3})+$)/g, group) : digits;
        const rest = fraction.replace(/0+$/, "").padEnd(decimals, "0");
        const numeral = units.padStart(width, "0") + (rest && point + rest);
        return (frame?.[0] ?? before) + numeral + (frame?.[1] ?? after);
      });
    }),
  );
}

const MONTHS =
  "January February March April May June July August September October November December".split(
    " ",
  );
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const ISO =
  /^(?:(\d{4})(?:-(\d\d))?(?:-(\d\d))?)?[T ]?(?:(\d\d):(\d\d)(?::(\d\d))?(?:\.(\d+))?)?(.*)$/;
const TOKEN = /(?<=:\d\d(?:\.\d+)? ?)[+-]\d\d:?\d\d$|\d+|\p{L}+|[^\d\p{L}]/gu;

/** The fields of an ISO date: year, month, day, hour, minute, second, fraction and offset. */
type DateField = (fields: readonly string[]) => string;

function fieldsOf(plain: string): string[] {
  const [, ...fields] = ISO.exec(plain) ?? [];
  return upTo(8).map((at) => fields[at] ?? (at < 3 ? "01" : at < 7 ? "00" : ""));
}

const NUMERIC_FIELDS: DateField[] = [
  ...upTo(6).map(
    (at): DateField =>
      (fields) =>
        fields[at],
  ),
  ([, , , hour]) => String(Number(hour) % 12 || 12).padStart(2, "0"),
];
const NAMED_FIELDS: DateField[] = [
  ([, month]) => MONTHS[Number(month) - 1] ?? "",
  ([year, month, day]) => WEEKDAYS[new Date(`${year}-${month}-${day}`).getUTCDay()] ?? "",
  ([, , , hour]) => (Number(hour) < 12 ? "AM" : "PM"),
];
const DATE_FIELDS: DateField[] = [
  ...NUMERIC_FIELDS,
  ...NUMERIC_FIELDS.map(
    (field): DateField =>
      (fields) =>
        String(Number(field(fields))),
  ),
  ...NAMED_FIELDS.flatMap((field): DateField[] => [field, (all) => field(all).slice(0, 3)]).flatMap(
    (field): DateField[] => [
      field,
      (all) => field(all).toUpperCase(),
      (all) => field(all).toLowerCase(),
    ],
  ),
  ...[3, 6, 9].map(
    (digits): DateField =>
      (fields) =>
        fields[6].padEnd(digits, "0"),
  ),
  ([year]) => year.slice(2),
  ([year, month, day]) => year + month + day,
  ([, , , hour, minute, second]) => hour + minute + second,
  (fields) => fields[7].replace("Z", "+00:00"),
  (fields) => fields[7].replace("Z", "+00:00").replace(":", ""),
];

/** Each token of the commonest layout is the field that gives it most often, or else fixed text. */
function dateStyle(examples: readonly Example[]): Restyle {
  const all = examples.map(([plain, written]) => ({
    fields: fieldsOf(plain),
    tokens: written.match(TOKEN) ?? [],
  }));
  const withLengthOf = ({ tokens }: (typeof all)[number]): typeof all =>
    all.filter((each) => each.tokens.length === tokens.length);
  const usual = withLengthOf(greatest(all, (each) => withLengthOf(each).length) ?? all[0]);
  const layout = usual[0].tokens.map((token, at): DateField => {
    const hits = (field: DateField): number =>
      usual.filter(({ fields, tokens }) => field(fields) === tokens[at]).length;
    return greatest([() => token, ...DATE_FIELDS], hits) ?? String;
  });
  return (plain) => {
    const fields = fieldsOf(plain);
    return layout.map((field) => field(fields)).join("");
  };
}

/** What would not be read back as the same value is spelled plainly. */
export function spellerOf({
  reader,
  examples,
  isDate,
}: Pick<RealColumn, "reader" | "examples" | "isDate">): (number: number) => string {
  const plainOf = (x: number): string => {
    const text = reader.format(x);
    // A common number may lie between the column's steps, or beyond its bounds.
    return isDate || reader.valueOf(x) === x || reader.read(String(x)) !== x ? text : String(x);
  };
  const styleOf = (isWanted: (x: number) => boolean): Restyle | undefined => {
    const own = [...examples].flatMap(([x, text]): Example[] =>
      isWanted(x) ? [[plainOf(x), text]] : [],
    );
    if (own.length === 0) return undefined;
    return bestOf([String, ...(isDate ? [dateStyle(own)] : numberStyles(own))], own);
  };
  const usual = styleOf((x) => isDate || x >= 0) ?? String;
  // Negative amounts have a frame of their own, as in -$5 or (5).
  const negative = styleOf((x) => !isDate && x < 0) ?? usual;
  const spellings = new Map<number, string>();
  return (x) => {
    let text = spellings.get(x);
    if (text !== undefined) return text;
    const plain = plainOf(x);
    text = (isDate || x >= 0 ? usual : negative)(plain);
    if (text !== plain && reader.read(text) !== reader.read(plain)) text = plain;
    if (spellings.size < MOST_SPELLINGS) spellings.set(x, text);
    return text;
  };
}
