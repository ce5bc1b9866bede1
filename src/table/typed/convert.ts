// What the stored values of a typed column mean. Arrow's types describe Parquet's columns too.
import { type Field, IntervalUnit, Precision, Type } from "@uwdata/flechette";
import { quote } from "../../common/wording.js";
import * as times from "./times.js";

/** Turns a stored value, which is not null, into one that `spellCell` spells rightly. */
export type Convert = (value: never) => unknown;
/** Tells the user something about the column. */
export type Remark = (text: string) => void;

/** Marks a field of bytes that hold a little-endian integer. Its value is "signed" or "unsigned". */
export const WIDE_INTEGER = "loom:integer";
/** Longer bytes that are not text are pictures or the like, rather than keys. */
const LONGEST_KEY = 64;
const UTF8 = new TextDecoder("utf-8", { fatal: true });

export function convertValue(value: unknown, convert: Convert | undefined): unknown {
  return convert && value !== null && value !== undefined ? convert(value as never) : value;
}

export function convertAll(values: ArrayLike<unknown>, convert?: Convert): ArrayLike<unknown> {
  return convert ? Array.from(values, (value) => convertValue(value, convert)) : values;
}

export function convertFields(converts: [name: string, convert?: Convert][]): Convert {
  return (struct: Record<string, unknown>) =>
    Object.fromEntries(converts.map(([name, each]) => [name, convertValue(struct[name], each)]));
}

export function convertEntries(key?: Convert, value?: Convert): Convert {
  return (entries: [unknown, unknown][]) =>
    new Map(entries.map((entry) => [convertValue(entry[0], key), convertValue(entry[1], value)]));
}

const hexOf = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

export function bigEndianInteger(bytes: Uint8Array, isSigned = true): bigint {
  const unsigned = BigInt(`0x0${hexOf(bytes)}`);
  return isSigned ? BigInt.asIntN(8 * bytes.length, unsigned) : unsigned;
}

const spellUuid = (bytes: Uint8Array): string =>
  hexOf(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

function spellBytes(bytes: Uint8Array, remark: Remark): string {
  try {
    const text = UTF8.decode(bytes);
    if (!/[^\P{Cc}\t\r\n]/u.test(text)) return text;
  } catch {
    // They are not text.
  }
  if (bytes.length <= LONGEST_KEY)
    return bytes.length === 16 ? spellUuid(bytes) : `0x${hexOf(bytes)}`;
  remark("holds binary data, which is left out.");
  return "";
}

/** The shortest decimal that gives this 32-bit float: 0.1 rather than 0.10000000149. */
function shortFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

/** Arrow's units of time, 0 to 3, are seconds to nanoseconds. */
const nanosecondsOf = (ticks: number | bigint, unit: number): bigint =>
  BigInt(ticks) * 1000n ** BigInt(3 - unit);

/** Rounds down, also before 1970. */
function millisecondsOf(ticks: number | bigint, unit: number): number {
  const nanoseconds = nanosecondsOf(ticks, unit);
  return Number((nanoseconds < 0n ? nanoseconds - 999_999n : nanoseconds) / 1_000_000n);
}

export function spellInterval(months: number, days: number, nanoseconds: number): string {
  return times.spellDuration(nanosecondsOf(86_400 * days, 0) + BigInt(nanoseconds), months);
}

function instantSpeller(zone: string | null, remark: Remark): (instant: number) => string {
  try {
    return zone ? times.zonedSpeller(zone) : times.spellInstant;
  } catch {
    remark(`is in the unknown time zone ${quote(zone)}, so its times are given in UTC.`);
    return times.zonedSpeller("+00:00");
  }
}

function extensionConverter({ metadata }: Field): Convert | undefined {
  const sign = metadata?.get(WIDE_INTEGER);
  if (sign) return (bytes: Uint8Array) => bigEndianInteger(bytes.toReversed(), sign === "signed");
  const name = metadata?.get("ARROW:extension:name");
  if (name === "arrow.uuid") return spellUuid;
  if (name === "arrow.bool8") return Boolean;
  if (name !== "pandas.period") return undefined;
  const { freq = "" } = JSON.parse(metadata?.get("ARROW:extension:metadata") ?? "{}");
  const spell = times.periodSpeller(freq);
  return spell && ((period: bigint) => spell(Number(period)));
}

/** Undefined where the values need no converting. */
export function converterOf(field: Field, remark: Remark): Convert | undefined {
  const { type } = field;
  const inner = (child: Field): Convert | undefined => converterOf(child, remark);
  const extension = extensionConverter(field);
  if (extension) return extension;
  switch (type.typeId) {
    case Type.Dictionary:
      return inner({ ...field, type: type.dictionary });
    case Type.RunEndEncoded:
      return inner(type.children[1]);
    case Type.Struct:
      return convertFields(type.children.map((child) => [child.name, inner(child)]));
    case Type.Map:
      return convertEntries(...childrenOf(type.children[0]).map(inner));
    case Type.List:
    case Type.LargeList:
    case Type.FixedSizeList:
    case Type.ListView:
    case Type.LargeListView: {
      const item = inner(type.children[0]);
      // A list of small integers comes as a Uint8Array, which would pass for bytes.
      return (items: ArrayLike<unknown>) => Array.from(convertAll(items, item));
    }
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return (bytes: Uint8Array) => spellBytes(bytes, remark);
    case Type.Float:
      return type.precision === Precision.SINGLE ? shortFloat : undefined;
    case Type.Decimal:
      return (units: number | bigint) => times.spellDecimal(BigInt(units), type.scale);
    case Type.Date:
      return times.spellInstant;
    case Type.Time:
      return (ticks: number | bigint) => times.spellClock(millisecondsOf(ticks, type.unit));
    case Type.Timestamp: {
      const spell = instantSpeller(type.timezone, remark);
      return (ticks: bigint) => spell(millisecondsOf(ticks, type.unit));
    }
    case Type.Duration:
      return (ticks: bigint) => times.spellDuration(nanosecondsOf(ticks, type.unit));
    case Type.Interval:
      if (type.unit === IntervalUnit.YEAR_MONTH)
        return (months: number) => spellInterval(months, 0, 0);
      return type.unit === IntervalUnit.DAY_TIME
        ? ([days, milliseconds]: number[]) => spellInterval(0, days, 1e6 * milliseconds)
        : ([months, days, nanoseconds]: number[]) => spellInterval(months, days, nanoseconds);
    default:
      return undefined;
  }
}

export function childrenOf(field: Field | undefined): Field[] {
  return field && "children" in field.type ? field.type.children : [];
}
