/**
 * Truth discovery, for a table in which several sources report on the same things, as sites do on
 * flights. Each source has an accuracy, learned by EM, and sources that copy each other share one vote.
 */
import { sum } from "../../common/numbers.js";
import { type Entry, isGap, type WrittenColumn } from "./written-column.js";

/** Fewer things, or fewer reports of one, settle nothing. */
const [LEAST_THINGS, LEAST_REPORTS] = [10, 3];
const MOST_SOURCES = 300;
/** Two reports of a thing agree this often, and ten times as often as those of different things. */
const LEAST_AGREEMENT = 0.25;
/** Sources are copies if they agree in this share of so many common reports. */
const [COPY_AGREEMENT, COPY_EVIDENCE] = [0.99, 20];
/** The sources' rates of dissent must vary this many times as much as chance would make them. */
const LEAST_DISPERSION = 5;
const ROUNDS = 15;
/** Sources that err together, short of copying, make every vote less sure than it seems. */
const DOUBT = 0.05;

interface Report {
  source: Entry;
  value: Entry;
}

export interface SourceVerdict {
  probability: number;
  expected: Entry;
  /** The probability that `expected` is the true value. */
  confidence: number;
  /** How many of the reports of the thing give `expected`, and how many there are. */
  agreeing: number;
  reports: number;
}

const present = (column: WrittenColumn): Entry[] => [...column.numbers, ...column.texts];

/** Whether the rows of one key tend to agree in the column. `pairs` are rows with the same key. */
function agreementOf({ cells }: WrittenColumn, pairs: readonly [number, number][]): number {
  const filled = pairs.filter((pair) => pair.every((row) => !isGap(cells[row])));
  return filled.filter(([a, b]) => cells[a] === cells[b]).length / (filled.length + 1);
}

function chanceAgreement(column: WrittenColumn): number {
  const counts = present(column).map(({ count }) => count);
  return sum(counts.map((count) => count ** 2)) / (sum(counts) ** 2 || 1);
}

function pairsWithin({ cells }: WrittenColumn): [number, number][] {
  const last = new Map<Entry, number>();
  const pairs: [number, number][] = [];
  for (let row = 0; row < cells.length && pairs.length < 2000; row++) {
    const former = last.get(cells[row]);
    if (former !== undefined && !isGap(cells[row])) pairs.push([former, row]);
    last.set(cells[row], row);
  }
  return pairs;
}

/** Periods and ranks are no sources: a thing may truly change from one to the next. */
function maySource(column: WrittenColumn): boolean {
  const { texts, codec } = column;
  const arePeriods =
    texts.filter((entry) => /(?:19|20)\d\d/.test(column.spell(entry))).length > texts.length / 2;
  return (
    column.reader.scale === "level" &&
    !codec?.type.endsWith("ordinal") &&
    !arePeriods &&
    texts.length >= LEAST_REPORTS &&
    texts.length <= MOST_SOURCES
  );
}

export class Sources {
  /** By column, then by thing. */
  private readonly reports = new Map<WrittenColumn, Map<Entry, Report[]>>();
  private readonly copies = new Map<Entry, Set<Entry>>();
  private readonly accuracies = new Map<Entry, number>();
  /** How many false values a thing has in effect: one over the chance that two wrong reports agree. */
  private falseValues = 1;
  private readonly truths = new Map<Report[], Map<Entry, number>>();

  private constructor(
    readonly key: WrittenColumn,
    readonly source: WrittenColumn,
    reported: readonly WrittenColumn[],
  ) {
    for (const column of reported) {
      const byThing = new Map<Entry, Report[]>();
      column.cells.forEach((value, row) => {
        const thing = key.cells[row];
        if (isGap(value) || isGap(thing)) return;
        if (!byThing.has(thing)) byThing.set(thing, []);
        byThing.get(thing)?.push({ source: source.cells[row], value });
      });
      this.reports.set(column, byThing);
    }
  }

  /** Undefined unless a key and a source name each row, and the sources differ in how often they dissent. */
  static find(columns: readonly WrittenColumn[]): Sources | undefined {
    const varied = columns.filter((column) => present(column).length >= LEAST_THINGS);
    for (const key of varied) {
      if (key.cells.length < LEAST_REPORTS * present(key).length || key.isDate) continue;
      const pairs = pairsWithin(key);
      const reported = varied.filter(
        (column) =>
          column !== key &&
          agreementOf(column, pairs) > Math.max(LEAST_AGREEMENT, 10 * chanceAgreement(column)),
      );
      if (reported.length < 2) continue;
      for (const source of columns) {
        if (source === key || !maySource(source) || agreementOf(source, pairs) > 0.01) continue;
        const sources = new Sources(key, source, reported);
        if (sources.isCrossed() && sources.dispersion() > LEAST_DISPERSION) return sources.learn();
      }
    }
    return undefined;
  }

  /** Undefined for a cell that too few sources report on. A new row's report counts as one more. */
  judge(
    cells: readonly (Entry | undefined)[],
    column: WrittenColumn,
    isNew: boolean,
  ): SourceVerdict | undefined {
    const [thing, source, value] = [this.key, this.source, column].map(
      ({ position }) => cells[position],
    );
    const reports = thing && this.reports.get(column)?.get(thing);
    if (!reports || reports.length < LEAST_REPORTS || !source || !value || isGap(value))
      return undefined;
    const truth =
      (!isNew && this.truths.get(reports)) || this.truthOf([...reports, { source, value }]);
    const [[expected, confidence] = [value, 0]] = [...truth]
      .filter(([each]) => each !== value)
      .sort((a, b) => b[1] - a[1]);
    const agreeing = reports.filter((report) => report.value === expected).length;
    // A value that no other source gives owes nothing to their common errors.
    const isAlone = reports.filter((report) => report.value === value).length <= Number(!isNew);
    const trust = 1 - DOUBT * (isAlone ? 1 - agreeing / reports.length : 1);
    return {
      probability: trust * (1 - (truth.get(value) ?? 0)),
      expected,
      confidence: trust * confidence,
      agreeing,
      reports: reports.length,
    };
  }

  private groups(): Report[][] {
    return [...this.reports.values()]
      .flatMap((byThing) => [...byThing.values()])
      .filter(({ length }) => length >= LEAST_REPORTS);
  }

  /** Whether a source hardly ever reports twice on one thing. */
  private isCrossed(): boolean {
    const groups = this.groups();
    const distinct = sum(
      groups.map((reports) => new Set(reports.map(({ source }) => source)).size),
    );
    return distinct > 0.98 * sum(groups.map(({ length }) => length));
  }

  /** Pearson's χ² over its degrees of freedom, of the sources' dissent from the majority. */
  private dispersion(): number {
    const groups = this.groups();
    const tallies = this.tally(groups, (reports) => {
      const counts = new Map<Entry, number>();
      for (const { value } of reports) counts.set(value, (counts.get(value) ?? 0) + 1);
      return new Map([[[...counts].sort((a, b) => b[1] - a[1])[0][0], 1]]);
    });
    const all = [...tallies.values()];
    const share = sum(all.map(({ right }) => right)) / sum(all.map(({ total }) => total));
    const squares = all.map(
      ({ right, total }) => (right - share * total) ** 2 / (total * share * (1 - share)),
    );
    return sum(squares) / (all.length - 1);
  }

  private tally(
    groups: Report[][],
    truthOf: (reports: Report[]) => Map<Entry, number>,
  ): Map<Entry, { right: number; total: number }> {
    const tallies = new Map<Entry, { right: number; total: number }>();
    for (const reports of groups) {
      const truth = truthOf(reports);
      for (const { source, value } of reports) {
        const { right = 0, total = 0 } = tallies.get(source) ?? {};
        tallies.set(source, { right: right + (truth.get(value) ?? 0), total: total + 1 });
      }
    }
    return tallies;
  }

  private findCopies(groups: Report[][]): void {
    const sources = present(this.source);
    const places = new Map(sources.map((source, at) => [source, at]));
    const [shared, agreed, dissented] = [0, 1, 2].map(() => new Float64Array(sources.length ** 2));
    for (const reports of groups) {
      for (const a of reports) {
        const isMinority =
          reports.filter(({ value }) => value === a.value).length <= reports.length / 2;
        for (const b of reports) {
          const pair = (places.get(a.source) ?? 0) * sources.length + (places.get(b.source) ?? 0);
          shared[pair]++;
          if (a.value === b.value) agreed[pair]++;
          if (a.value === b.value && isMinority) dissented[pair]++;
        }
      }
    }
    // Sources that are always right agree too. Only what they hold against the others shows copying.
    const areCopies = (pair: number): boolean =>
      shared[pair] >= COPY_EVIDENCE &&
      agreed[pair] >= COPY_AGREEMENT * shared[pair] &&
      dissented[pair] > 1;
    sources.forEach((source, a) =>
      this.copies.set(source, new Set(sources.filter((_, b) => areCopies(a * sources.length + b)))),
    );
  }

  /** How many of these reports are copies of this one, itself included. */
  private copiesOf(report: Report, reports: readonly Report[]): number {
    const copies = this.copies.get(report.source);
    return reports.filter(
      (other) => other === report || (other.value === report.value && copies?.has(other.source)),
    ).length;
  }

  /** P(v is true) ∝ Π over the independent reports of v of falseValues × accuracy / (1 − accuracy). */
  private truthOf(reports: readonly Report[]): Map<Entry, number> {
    const scores = new Map<Entry, number>();
    for (const report of reports) {
      const accuracy = this.accuracies.get(report.source) ?? 0.7;
      const vote =
        Math.log((this.falseValues * accuracy) / (1 - accuracy)) / this.copiesOf(report, reports);
      scores.set(report.value, (scores.get(report.value) ?? 0) + vote);
    }
    const peak = Math.max(...scores.values());
    const total = sum([...scores.values()].map((score) => Math.exp(score - peak)));
    return new Map([...scores].map(([value, score]) => [value, Math.exp(score - peak) / total]));
  }

  private learn(): this {
    const groups = this.groups();
    this.findCopies(groups);
    for (let round = 0; round <= ROUNDS; round++) {
      let [wrongPairs, agreeingPairs] = [1, 1];
      for (const reports of groups) {
        const truth = this.truthOf(reports);
        this.truths.set(reports, truth);
        const votes = new Map<Entry, number>();
        for (const report of reports)
          votes.set(
            report.value,
            (votes.get(report.value) ?? 0) + 1 / this.copiesOf(report, reports),
          );
        const all = sum(votes.values());
        for (const [value, count] of votes) {
          const probability = truth.get(value) ?? 0;
          wrongPairs += probability * (all - count) * Math.max(all - count - 1, 0);
          agreeingPairs += (1 - probability) * count * Math.max(count - 1, 0);
        }
      }
      this.falseValues = Math.max(wrongPairs / agreeingPairs, 1);
      const tallies = this.tally(
        groups,
        (reports) => this.truths.get(reports) as Map<Entry, number>,
      );
      for (const [source, { right, total }] of tallies)
        this.accuracies.set(source, (right + 1) / (total + 2));
    }
    return this;
  }
}
