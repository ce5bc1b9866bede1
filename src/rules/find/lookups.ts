/** Finds functional dependencies: one column fixing another. */
import { sum } from "../../common/numbers.js";
import type { Value } from "../../schema/codec.js";
import type { Lookup, LookupEntry, RuleRow } from "../rule.js";
import { evidenceOf, type ProposedRule, thresholdAmong } from "./chance.js";
import { type RuleSample, type SampledColumn, withPartners } from "./sample.js";

const MOST_PAIRS = 20_000;
/** Of the rows that repeat a key, so many may differ from it at all, and so many may hold another key's value. */
const MOST_EXCEPTIONS = 0.1;
const MOST_CROSSINGS = 0.03;
/** The greatest share of the rows that one typo is taken to fill. */
const MOST_STRAYS = 0.02;
/** A column in which fewer of the cells repeat another is nearly an id, which fixes anything. */
const LEAST_REPEATS = 0.1;

/** Counts the values of each key, a row at a time. */
export class LookupTally {
  private readonly counts = new Map<Value, Map<Value, number>>();

  constructor(
    private readonly key: number,
    private readonly column: number,
  ) {}

  add({ [this.key]: key = null, [this.column]: value = null }: RuleRow): void {
    if (key === null || value === null) return;
    const counts = this.counts.get(key) ?? new Map<Value, number>();
    this.counts.set(key, counts.set(value, (counts.get(value) ?? 0) + 1));
  }

  /** A key whose commonest values are tied gets no entry. */
  finish(): Lookup {
    const entries = new Map<Value, LookupEntry>();
    for (const [key, counts] of this.counts) {
      const [[value, count], second] = [...counts].sort((a, b) => b[1] - a[1]);
      if (count !== second?.[1]) entries.set(key, { value, count, total: sum(counts.values()) });
    }
    return { form: "lookup", key: this.key, column: this.column, entries };
  }
}

/** The commonest value of each key, however well or badly the key fixes the column. */
export function lookupOf(rows: Iterable<RuleRow>, key: number, column: number): Lookup {
  const tally = new LookupTally(key, column);
  for (const row of rows) tally.add(row);
  return tally.finish();
}

/** The rows of each value that occurs more than once. */
function groupsOf({ codes, counts }: SampledColumn): number[][] {
  const groups = counts.map((): number[] => []);
  codes.forEach((code, row) => code >= 0 && groups[code].push(row));
  return groups.filter((group) => group.length > 1);
}

/** Equal measurements are a coincidence. Numbers are keys where they are few, or whole and much repeated. */
function canBeKey({ scale, step, counts }: SampledColumn): boolean {
  return (
    scale === "level" || counts.length <= 30 || (step === 1 && 3 * counts.length <= sum(counts))
  );
}

/** A group's first row only sets its value, so n rows are n − 1 tests. */
function evidenceOfLookup(
  groups: readonly number[][],
  { codes, counts, values }: SampledColumn,
): number {
  const [inGroup, agreeing, differing] = [0, 1, 2].map(() => new Int32Array(counts.length));
  let [tested, broken] = [0, 0];
  for (const group of groups) {
    let [size, commonest] = [0, -1];
    for (const row of group) {
      const code = codes[row];
      if (code < 0) continue;
      size++;
      if (++inGroup[code] > (inGroup[commonest] ?? 0)) commonest = code;
    }
    if (size > 0) [tested, broken] = [tested + size - 1, broken + size - inGroup[commonest]];
    if (broken > 20 + 3 * MOST_EXCEPTIONS * tested) return 0;
    for (const row of group) {
      const code = codes[row];
      if (code < 0) continue;
      if (size > 1) (code === commonest ? agreeing : differing)[code]++;
      inGroup[code] = 0;
    }
  }
  if (broken > MOST_EXCEPTIONS * tested || tested < LEAST_REPEATS * sum(counts)) return 0;
  // A typo is no sign that the key leaves the value open, as another key's value is.
  const isStray = (code: number): boolean =>
    typeof values[code] === "string" &&
    agreeing[code] === 0 &&
    counts[code] <= 1 + MOST_STRAYS * codes.length;
  const crossings = sum(differing.filter((_, code) => !isStray(code)));
  const totals = agreeing.map((count, code) => (isStray(code) ? 0 : count + differing[code]));
  // Shuffled, a row agrees with its key no more often than it holds the commonest value.
  const chance = 1 - totals.reduce((a, b) => Math.max(a, b), 0) / sum(totals);
  if (crossings > Math.min(1 + MOST_CROSSINGS * tested, 0.1 * chance * tested)) return 0;
  return evidenceOf({ tested: tested - broken + crossings, broken: crossings }, chance);
}

/** Their entries are left empty, as most of them will turn out to follow from others. */
export function proposeLookups({ columns }: RuleSample): ProposedRule<Lookup>[] {
  const pairings = withPartners(columns, MOST_PAIRS);
  const threshold = thresholdAmong(sum(pairings.map(([, partners]) => partners.length)));
  return pairings.flatMap(([key, partners]) => {
    const groups = canBeKey(key) ? groupsOf(key) : [];
    return partners.flatMap((column): ProposedRule<Lookup> | [] => {
      const evidence = groups.length > 1 ? evidenceOfLookup(groups, column) : 0;
      if (evidence <= threshold) return [];
      const rule: Lookup = {
        form: "lookup",
        key: key.position,
        column: column.position,
        entries: new Map(),
      };
      return { rule, evidence, threshold };
    });
  });
}
