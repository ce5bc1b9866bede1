/**
 * A value is rare if fewer than k real rows hold it. Fresh rows hold some too, as often as a real row
 * holds one that 1 to k − 1 of the others have (Good, 1953).
 */
import { counted, quote, whole } from "../../common/wording.js";
import { type FreshCount, mostByChance, shareOf } from "./limits.js";
import type { RowPoints } from "./points.js";
import { NO_LEVEL, type Sides, type StackedColumn } from "./sides.js";
import type { AuditCheck } from "./types.js";

/** A column identifies rows if this share of its real cells, and this many, are the only one of their value. */
const IDENTIFYING = { share: 0.98, rows: 20 };
const VALUES_NAMED = 3;
const LEAST_CODE_LENGTH = 5;

export interface LeakPolicy {
  k: number;
  /** Allows none, whatever fresh rows would have. */
  strict: boolean;
}

type Key = string | number;

interface Leaks {
  fresh: Required<FreshCount>;
  /** The real rows that hold any key, and those whose keys no other has. */
  filled: number;
  unique: number;
  /** The audited rows that hold a rare key, with the first of each. */
  found: { row: number; key: Key }[];
}

/** `keysOf` gives each key of a row once. */
function leaksOf(
  { realCount, rowCount }: Sides,
  k: number,
  keysOf: (row: number) => readonly Key[],
): Leaks {
  const counts = new Map<Key, number>();
  for (let row = 0; row < realCount; row++)
    for (const key of keysOf(row)) counts.set(key, (counts.get(key) ?? 0) + 1);
  const found: Leaks["found"] = [];
  let [count, clumps, filled, unique] = [0, 0, 0, 0];
  for (let row = 0; row < rowCount; row++) {
    const [keys, isReal] = [keysOf(row), row < realCount];
    const others = (key: Key): number => (counts.get(key) ?? 0) - Number(isReal);
    const key = keys.find((each) => others(each) > 0 && others(each) < k);
    if (key !== undefined && !isReal) found.push({ row, key });
    if (!isReal || keys.length === 0) continue;
    filled++;
    if (keys.every((each) => others(each) === 0)) unique++;
    if (key !== undefined) [count, clumps] = [count + 1, clumps + others(key) + 1];
  }
  return { fresh: { count, total: realCount, clump: clumps / count || 1 }, filled, unique, found };
}

interface Subject {
  columns: string[];
  leaks: Leaks;
  /** Follows "3 rows". */
  words: string;
  /** The limit, where chance is no excuse. */
  most?: number;
  name(leak: Leaks["found"][number]): string;
}

function checksOf(subjects: Subject[], sides: Sides, { strict }: LeakPolicy): AuditCheck[] {
  const total = sides.rowCount - sides.realCount;
  return subjects.map(({ columns, leaks, words, most, name }) => {
    const [value, fresh] = [leaks.found.length, shareOf(leaks.fresh) * total];
    // Values that one real row has are met again too, though no real row can show it.
    const allowed = { ...leaks.fresh, count: leaks.fresh.count + leaks.fresh.clump };
    const limit = strict ? 0 : (most ?? mostByChance(allowed, total, subjects.length));
    const named = [...new Set(leaks.found.slice(0, 100).map(name))].slice(0, VALUES_NAMED);
    const examples = value > 0 ? `, such as ${named.join(", ")}` : "";
    const detail = `${counted(value, "row")} ${words}${examples} (fresh rows: ${whole(fresh)}, limit ${whole(limit)})`;
    return { columns, value, fresh, limit, detail };
  });
}

const folded = (level: unknown): string => String(level).toLowerCase().replace(/\s+/g, " ");

/** Any made-up number could be a real one, and so could an initial or a short piece of a code. */
function wordsOf(text: string): string[] {
  if (/^(?=.*\d)[\da-f:-]+$/.test(text)) return [];
  const isWord = (run: string): boolean =>
    /\p{L}/u.test(run) &&
    !/^[a-z]$/.test(run) &&
    (!/\p{N}/u.test(run) || run.length >= LEAST_CODE_LENGTH);
  return [...new Set(text.match(/[\p{L}\p{N}]+/gu))].filter(isWord);
}

function subjectsOf(column: StackedColumn, sides: Sides, k: number): Subject[] {
  const { name, codes, levels, numbers, reader } = column;
  const subjects: Subject[] = [];
  const add = (what: string, keysOf: (row: number) => Key[], spell: Subject["name"]): void => {
    const leaks = leaksOf(sides, k, keysOf);
    const identifies =
      what === "a rare value" &&
      leaks.unique >= Math.max(IDENTIFYING.share * leaks.filled, IDENTIFYING.rows);
    const [words, most] = [`with ${what} of ${name}`, identifies ? 0 : undefined];
    if (leaks.filled > 0) subjects.push({ columns: [name], leaks, words, most, name: spell });
  };
  const byLevel = (keys: Key[][]) => (row: number) =>
    codes[row] === NO_LEVEL ? [] : keys[codes[row]];

  add("a rare value", byLevel(levels.map((level) => [folded(level)])), ({ row }) =>
    quote(reader.format(levels[codes[row]])),
  );
  if (column.isText || (!column.modelled && reader.scale !== "id")) {
    const words = levels.map((level) => wordsOf(folded(level)));
    if (words.some(({ length }) => length > 1))
      add("a rare word", byLevel(words), ({ key }) => quote(key));
  }
  if (column.isMeasured) {
    const sorted = numbers.subarray(0, sides.realCount).filter(Number.isFinite).sort();
    const [low = Infinity, high = -Infinity] = [sorted[k - 1], sorted[sorted.length - k]];
    add(
      "a real extreme",
      (row) => (numbers[row] < low || numbers[row] > high ? [numbers[row]] : []),
      ({ key }) => reader.format(key),
    );
  }
  return subjects;
}

/** Levels, codes, whole texts, their words, and numbers beyond the kth from either end. */
export function rareValuesOf(sides: Sides, policy: LeakPolicy): AuditCheck[] {
  const subjects = sides.columns.flatMap((column) => subjectsOf(column, sides, policy.k));
  return checksOf(subjects, sides, policy);
}

/** Rows that equal a rare real row. Unless real rows show that this happens by chance, one passes as a stray duplicate. */
export function copiesOf(
  sides: Sides,
  points: RowPoints,
  hasNearTies: boolean,
  policy: LeakPolicy,
): AuditCheck[] {
  const leaks = leaksOf(sides, policy.k, (row) => [points.hash(row)]);
  const subject: Subject = {
    columns: [],
    leaks,
    words: "equal to a rare real row",
    most: leaks.fresh.count === 0 && !hasNearTies ? 1 : undefined,
    name: ({ row }) => `row ${row - sides.realCount + 1}`,
  };
  return checksOf([subject], sides, policy);
}
