import type { DecimalMark } from "../table.js";
import { secondsIn, sizeFinder, withUnit } from "./duration.js";
import { parseNumber, readNumber } from "./number.js";

/** How a column spells numbers that have a unit, as `68.3 kg`, or a magnitude, as `$2.2M`. */
export interface UnitStyle {
  /** The unit of the column's numbers; empty where the suffixes are magnitudes. */
  readonly base: string;
  /** As written after a number, largest first. */
  readonly suffixes: readonly string[];
  /** The currency, as written before it. */
  readonly prefix: string;
}

export const magnitudeOf = sizeFinder({
  "": 1,
  "k|thousand|tsd": 1e3,
  "mm?|mn|mio|mill?|million": 1e6,
  "bn?|mrd|billion": 1e9,
  "tn?|trillion": 1e12,
});

/** Units that convert into each other. */
const MEASURES = [
  sizeFinder({ mg: 1, "g|grams?": 1e3, "kgs?|kilos?|kilograms?": 1e6, "t|tonnes?": 1e9 }),
  sizeFinder({ mm: 1, cm: 10, "m|met(?:er|re)s?": 1e3, km: 1e6 }),
  sizeFinder({ ml: 1, cl: 10, dl: 100, "l|lit(?:er|re)s?": 1e3 }),
  sizeFinder({ "b|bytes?": 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12 }),
  sizeFinder({ b: 1, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 }),
  secondsIn,
];

const WITH_UNIT = /^(.{0,40}\d)( ?[\p{L}°℃℉][\p{L}\p{Sc}°²³/. ]{0,15}|\/\p{L}+)$/u;

/** The number's text and what follows it. The suffix is empty if the cell has no unit. */
export function splitUnit(cell: string): [number: string, suffix: string] {
  const parts = WITH_UNIT.exec(cell.replace(/(?<=\d ?[ck]?m)[23]$/, (n) => "²³"[+n - 2]));
  return parts ? [parts[1], parts[2]] : [cell, ""];
}

const nameOf = (suffix: string): string => suffix.replace(/\p{Sc}/gu, "").trim();
const stemOf = (unit: string): string => unit.toLowerCase().replace(/(?<=..)s?\.?$/, "");

/** How many of the base unit make one of this; NaN if they do not convert. */
function factorOf(suffix: string, base: string): number {
  const unit = nameOf(suffix);
  // Case alone tells `mW` from `MW`.
  const isRescaled = unit[0] !== base[0] && [unit, base].every((each) => /^[mM][A-Z]/.test(each));
  if (unit === "" || (stemOf(unit) === stemOf(base) && !isRescaled)) return 1;
  if (base === "") return magnitudeOf(unit);
  return MEASURES.map((size) => size(unit) / size(base)).find((factor) => factor > 0) ?? NaN;
}

export function parseWithUnit(cell: string, { base }: UnitStyle, decimal: DecimalMark): number {
  const plain = parseNumber(cell, decimal);
  if (!Number.isNaN(plain)) return plain;
  const [number, suffix] = splitUnit(cell);
  return Number((parseNumber(number, decimal) * factorOf(suffix, base)).toPrecision(15));
}

/** `digits` spells a number that is in the base unit. */
export function formatWithUnit(
  value: number,
  { base, suffixes, prefix }: UnitStyle,
  digits: (size: number) => string,
): string {
  const size = Math.abs(value);
  const suffix = suffixes.find((each) => factorOf(each, base) <= size) ?? suffixes.at(-1) ?? "";
  const factor = factorOf(suffix, base);
  const count = factor === 1 ? digits(size) : String(Number((size / factor).toPrecision(15)));
  return (value < 0 ? "-" : "") + prefix + withUnit(count, suffix);
}

/** The style of these cells, if they have a unit. `declared` names the base. */
export function unitStyleOf(cells: readonly string[], declared?: string): UnitStyle | undefined {
  const split = cells.map(splitUnit).filter(([number]) => !Number.isNaN(parseNumber(number)));
  const counts = new Map<string, number>();
  for (const [, suffix] of split) counts.set(suffix, (counts.get(suffix) ?? 0) + 1);
  const written = [...counts.keys()].sort((a, b) => (counts.get(b) ?? 0) - (counts.get(a) ?? 0));
  const named = written.filter(Boolean);
  if (named.length === 0 && !declared) return undefined;
  const currencies = split
    .filter(([, suffix]) => suffix)
    .map(([number]) => readNumber(number, ".")?.currency ?? readNumber(number, ",")?.currency);
  const prefix = currencies.find(Boolean) ?? "";
  if (!declared && currencies.some((each) => each && each.trim() !== prefix.trim()))
    return undefined;
  // Alone, `m`, `mm` and `t` are metres, millimetres and tonnes, and a spaced `K` or `B` kelvins or bytes.
  const isMeasure = (suffix: string): boolean =>
    /^ ?(?:mm?|t)$/.test(suffix) || (written.length === 1 && /^ [KB]$/.test(suffix));
  const areMagnitudes =
    named.every((suffix) => magnitudeOf(nameOf(suffix)) > 0) &&
    (prefix !== "" || !named.every(isMeasure));
  const base = declared ?? (areMagnitudes ? "" : nameOf(named[0]));
  const byFactor = new Map<number, string>();
  for (const suffix of base ? named : written) {
    const factor = factorOf(suffix, base);
    if (factor > 0 && !byFactor.has(factor)) byFactor.set(factor, suffix);
  }
  const suffixes = [...byFactor].sort((a, b) => b[0] - a[0]).map(([, suffix]) => suffix);
  return { base, suffixes: suffixes.length > 0 ? suffixes : [` ${base}`], prefix };
}
