import type { QueryMemory } from "../../../kernels/query.js";
import { UNSEEN_LEVEL } from "../../feature.js";
import type { FeatureEvent } from "../../predictive/evidence.js";
import { indexAt, runningTotalsOf } from "../../predictive/laws/numerics.js";
import type { Terms } from "../../predictive/mixtures/terms.js";
import type {
  Facts,
  GroupDrawer,
  GroupLaw,
  GroupPredictive,
  Predictive,
  Scorer,
  StoredCells,
  TableDrawer,
} from "../predictive.js";
import { tabulatedScorer } from "../tabulated.js";
import type { DiscreteComponent } from "./component.js";

/** A wider feature's groups keep only the levels that they have seen. */
const MOST_TABULATED_CODES = 256;

/** bb, dd and dpd. The code after a dpd's last stands for every unseen level. */
export class DiscretePredictive implements Predictive<DiscreteGroup> {
  /** By code; never quite 0, so that every level has a finite score. */
  readonly alphas: Float64Array;
  readonly alphaTotals: Float64Array;
  /** By group: its counts and the alphas, summed. */
  private readonly totals: Float64Array;
  private knownDrawer?: TableDrawer;
  private readonly tables: (Float64Array | undefined)[];

  constructor(
    readonly component: DiscreteComponent,
    private readonly levelCount: number,
    private readonly groupCount: number,
  ) {
    const { model, alphas, unseenAlpha, counts } = component;
    this.alphas = new Float64Array(levelCount + (model === "dpd" ? 1 : 0));
    for (let code = 0; code < this.alphas.length; code++) {
      this.alphas[code] = Math.max(code < levelCount ? (alphas[code] ?? 0) : unseenAlpha, 1e-100);
    }
    this.tables = new Array<undefined>(groupCount + 1).fill(undefined);
    this.alphaTotals = runningTotalsOf(this.alphas);
    this.totals = new Float64Array(groupCount + 1).fill(this.alphaTotals[this.alphas.length - 1]);
    for (let start = 0; start < counts.length; start += groupCount) {
      for (let group = 0; group < groupCount; group++) this.totals[group] += counts[start + group];
    }
  }

  countOf(group: number, code: number): number {
    const { counts } = this.component;
    const at = code * this.groupCount + group;
    return group < this.groupCount && at < counts.length ? counts[at] : 0;
  }

  /** A code as rows hold it. */
  valueOf(code: number): number {
    return code < this.levelCount ? code : UNSEEN_LEVEL;
  }

  group(index: number): DiscreteGroup {
    return new DiscreteGroup(this, index, this.totals[index], -1, 0);
  }

  changedGroup(index: number, cells: StoredCells, change: 1 | -1): DiscreteGroup | undefined {
    const code = cells.valueOf(this.component.featureId);
    if (Number.isNaN(code) || this.countOf(index, code) + change < 0) return undefined;
    return new DiscreteGroup(this, index, this.totals[index] + change, code, change);
  }

  scorer(groups: readonly DiscreteGroup[], memory: QueryMemory): Scorer {
    return tabulatedScorer(this.component.featureId, groups, memory);
  }

  tableDrawer(memory: QueryMemory): TableDrawer | undefined {
    const size = this.alphas.length;
    if (this.knownDrawer || size > MOST_TABULATED_CODES) return this.knownDrawer;
    const { featureId } = this.component;
    const values = memory.allocate((1 + this.totals.length) * size);
    const cdfs = values + size;
    const { doubles } = memory;
    for (let code = 0; code < size; code++) doubles[values + code] = this.valueOf(code);
    for (let group = 0, at = cdfs; group < this.totals.length; group++) {
      for (let code = 0, counted = 0; code < size; code++) {
        counted += this.countOf(group, code);
        doubles[at++] = (this.alphaTotals[code] + counted) / this.totals[group];
      }
    }
    return (this.knownDrawer = ({ rows, count, streams, groups, columns }) =>
      memory.kernels.drawLevels(
        rows,
        count,
        streams,
        groups,
        cdfs,
        size,
        values,
        columns[featureId],
      ));
  }

  /** A group's probabilities by code. Those of a wide feature last only until the next call. */
  probabilitiesIn(group: number): Float64Array {
    const { alphas, tables } = this;
    const isKept = alphas.length <= MOST_TABULATED_CODES;
    if (isKept && tables[group]) return tables[group];
    const into = (tables[isKept ? group : 0] ??= new Float64Array(alphas.length));
    const scale = 1 / this.totals[group];
    for (let code = 0; code < alphas.length; code++)
      into[code] = (alphas[code] + this.countOf(group, code)) * scale;
    return into;
  }
}

/** Some codes, each with a weight. */
interface Tally {
  codes: number[];
  weights: number[];
}

const sumOf = ({ weights }: Tally): number => weights.reduce((total, weight) => total + weight, 0);

class DiscreteGroup implements GroupPredictive, GroupLaw {
  private knownCounts?: Tally;
  private knownDrawer?: GroupDrawer;

  constructor(
    private readonly model: DiscretePredictive,
    private readonly index: number,
    private readonly total: number,
    private readonly changedCode: number,
    private readonly change: number,
  ) {}

  logProbabilityOf(code: number): number {
    return Math.log(this.weightOf(code) / this.total);
  }

  logPeak(): number {
    const peak = this.model.alphas.reduce(
      (most, _, code) => Math.max(most, this.weightOf(code)),
      0,
    );
    return Math.log(peak / this.total);
  }

  logProbability({ values, events }: Facts): number {
    const { featureId } = this.model.component;
    if (!Number.isNaN(values[featureId])) return this.logProbabilityOf(values[featureId]);
    const event = events.get(featureId);
    return event ? Math.log(sumOf(this.within(event)) / this.total) : 0;
  }

  given({ events }: Facts): GroupLaw {
    const { model } = this;
    const event = events.get(model.component.featureId);
    if (!event) return this;
    const tally = this.within(event);
    return {
      drawer([featureId]) {
        const totals = runningTotalsOf(tally.weights);
        return (random, row) => {
          row[featureId] = model.valueOf(tally.codes[indexAt(totals, random.uniform())]);
        };
      },
      addTerms: (_, weight, terms) =>
        terms.addLevels(tally.codes, tally.weights, weight / sumOf(tally)),
    };
  }

  /** Draws either from the group's counts or from the alphas, which all the groups share. */
  drawer([featureId]: readonly number[]): GroupDrawer {
    if (this.knownDrawer) return this.knownDrawer;
    const { model, total } = this;
    const { codes, weights } = this.counts();
    const countTotals = runningTotalsOf(weights);
    const share = (countTotals.at(-1) ?? 0) / total;
    this.knownDrawer = (random, row) => {
      const position = random.uniform();
      const code =
        position < share
          ? codes[indexAt(countTotals, position / share)]
          : indexAt(model.alphaTotals, (position - share) / (1 - share));
      row[featureId] = model.valueOf(code);
    };
    return this.knownDrawer;
  }

  addTerms(_featureId: number, weight: number, terms: Terms): void {
    const { codes, weights } = this.counts();
    terms.addLevels(codes, weights, weight / this.total);
    terms.addAllLevels(this.model.alphas, weight / this.total);
  }

  private countOf(code: number): number {
    return this.model.countOf(this.index, code) + (code === this.changedCode ? this.change : 0);
  }

  private weightOf(code: number): number {
    return this.model.alphas[code] + this.countOf(code);
  }

  /** Of the codes that occur in the group; most of a wide feature's do not. */
  private counts(): Tally {
    if (this.knownCounts) return this.knownCounts;
    const codes: number[] = [];
    for (let code = 0; code < this.model.alphas.length; code++)
      if (this.countOf(code) > 0) codes.push(code);
    return (this.knownCounts = { codes, weights: codes.map((code) => this.countOf(code)) });
  }

  private within(event: FeatureEvent): Tally {
    const codes: number[] = [];
    for (const { low, high } of event) for (let code = low; code <= high; code++) codes.push(code);
    return { codes, weights: codes.map((code) => this.weightOf(code)) };
  }
}
