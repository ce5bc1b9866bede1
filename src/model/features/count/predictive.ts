import type { QueryMemory } from "../../../kernels/query.js";
import { holds } from "../../predictive/known.js";
import { NegativeBinomial } from "../../predictive/laws/negative-binomial.js";
import type { Terms } from "../../predictive/mixtures/terms.js";
import type {
  Facts,
  GroupDrawer,
  GroupLaw,
  GroupPredictive,
  Predictive,
  Scorer,
  StoredCells,
} from "../predictive.js";
import { tabulatedScorer } from "../tabulated.js";
import type { CountComponent } from "./component.js";

/** gp: negative binomial within a group. */
export class CountPredictive implements Predictive<CountGroup> {
  constructor(private readonly component: CountComponent) {}

  group(index: number): CountGroup {
    return this.groupWith(index, 0, 0);
  }

  changedGroup(index: number, cells: StoredCells, change: 1 | -1): CountGroup | undefined {
    const value = cells.valueOf(this.component.featureId);
    return Number.isNaN(value) ? undefined : this.groupWith(index, value, change);
  }

  scorer(groups: readonly CountGroup[], memory: QueryMemory): Scorer {
    return tabulatedScorer(this.component.featureId, groups, memory);
  }

  private groupWith(index: number, value: number, change: number): CountGroup {
    const { featureId, alpha, invBeta, counts, sums } = this.component;
    const sum = Math.max(0, (sums[index] ?? 0) + change * value);
    const count = Math.max(0, (counts[index] ?? 0) + change);
    return new CountGroup(featureId, new NegativeBinomial(alpha + sum, invBeta + count));
  }
}

class CountGroup implements GroupPredictive, GroupLaw {
  constructor(
    private readonly featureId: number,
    private readonly law: NegativeBinomial,
  ) {}

  logProbabilityOf(count: number): number {
    return this.law.logProbability(count);
  }

  logPeak(): number {
    return this.law.logProbability(this.law.mode);
  }

  logProbability({ values, events }: Facts): number {
    const { featureId, law } = this;
    if (!Number.isNaN(values[featureId])) return law.logProbability(values[featureId]);
    const event = events.get(featureId);
    return event ? law.logMass(event) : 0;
  }

  given({ events }: Facts): GroupLaw {
    const { featureId, law } = this;
    const event = events.get(featureId);
    if (!event) return this;
    const logMass = law.logMass(event);
    return {
      // A free draw that lands in the event has the right distribution, and is far cheaper.
      drawer: () => (random, row) => {
        const free = law.draw(random);
        row[featureId] = holds(event, free)
          ? free
          : law.quantileWithin(event, random.uniform(), logMass);
      },
      addTerms: (_, weight, terms) => terms.addCount({ weight, law, event, logMass }),
    };
  }

  drawer(): GroupDrawer {
    const { featureId, law } = this;
    return (random, row) => {
      row[featureId] = law.draw(random);
    };
  }

  addTerms(_featureId: number, weight: number, terms: Terms): void {
    terms.addCount({ weight, law: this.law, logMass: 0 });
  }
}
