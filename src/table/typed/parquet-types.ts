import * as arrow from "@uwdata/flechette";
import type { SchemaElement, SchemaTree } from "hyparquet";
import {
  bigEndianInteger,
  childrenOf,
  type Convert,
  convertEntries,
  converterOf,
  convertFields,
  convertValue,
  type Remark,
  spellInterval,
  WIDE_INTEGER,
} from "./convert.js";

const UNITS = { MILLIS: 1, MICROS: 2, NANOS: 3 } as const;
const JULIAN_DAY_OF_1970 = 2_440_588;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset);

/** Spark's timestamp: the nanoseconds of a day, and its Julian number. */
function int96Nanoseconds(bytes: Uint8Array): bigint {
  const days = BigInt(viewOf(bytes).getInt32(8, true) - JULIAN_DAY_OF_1970);
  return days * 86_400_000_000_000n + viewOf(bytes).getBigInt64(0, true);
}

/**
 * Where hyparquet would round, wrap or refuse a value, the element loses its annotation, so that
 * the value comes as it is stored. `stated` adds what only Arrow can say: zones, durations, periods.
 */
function leafConverter(
  element: SchemaElement,
  stated: arrow.Field | undefined,
  remark: Remark,
): Convert | undefined {
  const { type, logical_type: logical, converted_type: legacy = "" } = element;
  const as = (type: arrow.DataType): Convert | undefined =>
    converterOf(arrow.field("", type), remark);
  const raw = (convert: Convert | undefined): Convert | undefined => {
    element.converted_type = element.logical_type = undefined;
    return convert;
  };
  const own = stated?.type.typeId === arrow.Type.Dictionary ? stated.type.dictionary : stated?.type;
  const zone = own?.typeId === arrow.Type.Timestamp ? own.timezone : null;
  const [kind, legacyUnit] = (logical?.type ?? legacy).split("_");
  const unit = UNITS[logical && "unit" in logical ? logical.unit : (legacyUnit as "MILLIS")];
  if (kind === "TIMESTAMP") return raw(as(arrow.timestamp(unit, zone)));
  if (kind === "TIME") return raw(as(arrow.time(unit)));
  if (kind === "DATE")
    return raw((days: number) => convertValue(864e5 * days, as(arrow.dateDay())));
  if (kind === "JSON" || kind === "BSON") return raw(as(arrow.binary()));
  if (kind === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : element.scale;
    const spell = as(arrow.decimal(38, scale ?? 0));
    return raw((units: unknown) =>
      convertValue(units instanceof Uint8Array ? bigEndianInteger(units) : units, spell),
    );
  }
  if (legacy === "INTERVAL") {
    return raw((bytes: Uint8Array) => {
      const [months, days, milliseconds] = [0, 4, 8].map((at) => viewOf(bytes).getInt32(at, true));
      return spellInterval(months, days, 1e6 * milliseconds);
    });
  }
  if (type === "INT96") {
    // hyparquet loses the day when the nanoseconds are negative, as pyarrow's are before 1970.
    Object.assign(element, { type: "FIXED_LEN_BYTE_ARRAY", type_length: 12 });
    const spell = as(arrow.timestamp(UNITS.NANOS, zone));
    return (bytes: Uint8Array) => convertValue(int96Nanoseconds(bytes), spell);
  }
  if (type === "FLOAT") return as(arrow.float32());
  if (!type?.endsWith("BYTE_ARRAY")) return stated && converterOf(stated, remark);
  if (["STRING", "UTF8", "UUID", "FLOAT16", "GEOMETRY", "GEOGRAPHY"].includes(kind))
    return undefined;
  return stated?.metadata?.has(WIDE_INTEGER) ? converterOf(stated, remark) : as(arrow.binary());
}

/** Applies to a value, or to every value within lists of any depth. */
function throughLists(convert: Convert): Convert {
  const each: Convert = (value: unknown) =>
    Array.isArray(value) ? value.map((item) => convertValue(item, each)) : convert(value as never);
  return each;
}

/** Converts what hyparquet assembles of a part of the schema. Call it once, before reading. */
export function parquetConverter(
  { element, children }: SchemaTree,
  stated: arrow.Field | undefined,
  remark: Remark,
): Convert | undefined {
  const kind = element.logical_type?.type ?? element.converted_type;
  const inner = (trees: SchemaTree[], parent = stated): (Convert | undefined)[] =>
    trees.map((tree, at) => parquetConverter(tree, childrenOf(parent)[at], remark));
  if (kind === "VARIANT") return undefined;
  if (kind === "LIST")
    return inner(children[0].children.length === 1 ? children[0].children : children)[0];
  if (kind === "MAP") {
    // The keys have become the names of an object's fields, as hyparquet spells them.
    const [, value] = children[0].children;
    const convert = convertEntries(undefined, value && parquetConverter(value, undefined, remark));
    return throughLists((map: object) => convertValue(Object.entries(map), convert));
  }
  const convert =
    children.length > 0
      ? convertFields(inner(children).map((each, at) => [children[at].element.name, each]))
      : leafConverter(element, stated, remark);
  return convert && throughLists(convert);
}
