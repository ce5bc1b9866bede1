import type { QueryMemory } from "../../../kernels/query.js";
import type { Interval } from "../../feature.js";
import type { FeatureEvent } from "../../predictive/evidence.js";
import { holds } from "../../predictive/known.js";
import { Student } from "../../predictive/laws/student.js";
import type { Terms } from "../../predictive/mixtures/terms.js";
import { straightWarp } from "../../warp.js";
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
import { Axis } from "./axis.js";
import type { RealComponent } from "./component.js";
import { type FactoredLaw, studentDrawer } from "./drawer.js";
import { studentScorer } from "./scorer.js";

/** nich: Student-t within a group, after the warp; without one, truncated to the support. */
export class RealPredictive implements Predictive<RealGroup> {
  readonly axis: Axis;
  readonly featureId: number;
  /** On the line; absent where that is all of it. */
  private readonly support?: FeatureEvent;
  /** Unwarped statistics are standardised by the prior, so that no scale overflows. */
  private readonly origin: number;
  private readonly unit: number;
  private lastEvent?: [given: FeatureEvent, onLine: FeatureEvent];
  private knownDrawer?: TableDrawer;

  constructor(
    private readonly component: RealComponent,
    support: Interval,
  ) {
    const { featureId, warp, mu, sigmasq } = component;
    this.featureId = featureId;
    this.origin = warp ? 0 : mu;
    this.unit = warp ? 1 : Math.sqrt(sigmasq);
    this.axis = new Axis(warp ?? straightWarp(this.origin, this.unit));
    const onLine = this.axis.eventOnLine([support]);
    if (onLine[0].low > -Infinity || onLine[0].high < Infinity) this.support = onLine;
  }

  /** Every group asks in turn, and they all get the same array. */
  eventOnLine(event: FeatureEvent): FeatureEvent {
    if (this.lastEvent?.[0] !== event) this.lastEvent = [event, this.axis.eventOnLine(event)];
    return this.lastEvent[1];
  }

  group(index: number): RealGroup {
    return this.groupWith(index, 0, 0);
  }

  changedGroup(index: number, cells: StoredCells, change: 1 | -1): RealGroup | undefined {
    const value = cells.valueOf(this.featureId);
    return Number.isNaN(value) ? undefined : this.groupWith(index, this.axis.toLine(value), change);
  }

  scorer(groups: readonly RealGroup[], memory: QueryMemory): Scorer {
    return studentScorer(this, groups, memory);
  }

  tableDrawer(memory: QueryMemory): TableDrawer | undefined {
    if (this.support) return undefined;
    const lawOf = (group: number): FactoredLaw => {
      const { location, width, degrees } = this.group(group).law;
      return { location: [location], factor: [width], degrees };
    };
    return (this.knownDrawer ??= studentDrawer(
      [this],
      this.component.counts.length + 1,
      lawOf,
      memory,
    ));
  }

  private groupWith(index: number, point: number, change: number): RealGroup {
    const { origin, unit } = this;
    const { mu, kappa, sigmasq, nu, counts, means, scatters } = this.component;
    const before = counts[index] ?? 0;
    const count = Math.max(0, before + change);
    let mean = before > 0 ? (means[index] - origin) / unit : 0;
    let scatter = before > 0 && count > 1 ? scatters[index] / unit / unit : 0;
    if (change !== 0 && count > 0) {
      const offset = point - mean;
      mean += (change * offset) / count;
      if (count > 1) scatter += (change * offset * offset * before) / count;
    }
    const shift = mean - (mu - origin) / unit;
    const pull = count / (kappa + count);
    const spread =
      nu * (sigmasq / unit / unit) + Math.max(0, scatter) + kappa * pull * shift * shift;
    const width = Math.sqrt(spread * (1 + 1 / (kappa + count)));
    const law = new Student((mu - origin) / unit + pull * shift, width, nu + count);
    return new RealGroup(this, law, this.support);
  }
}

/** A Student-t held within `event`, which is on the line. */
class RealGroup implements GroupPredictive, GroupLaw {
  readonly logMass: number;

  constructor(
    private readonly model: RealPredictive,
    readonly law: Student,
    private readonly event?: FeatureEvent,
  ) {
    this.logMass = event ? law.logMass(event) : 0;
  }

  logProbability({ values, events }: Facts): number {
    const { model, law } = this;
    const value = values[model.featureId];
    if (!Number.isNaN(value)) {
      return law.logDensity(model.axis.toLine(value)) + model.axis.logSlope(value) - this.logMass;
    }
    const event = events.get(model.featureId);
    return event ? law.logMass(model.eventOnLine(event)) - this.logMass : 0;
  }

  given({ events }: Facts): GroupLaw {
    const event = events.get(this.model.featureId);
    return event ? new RealGroup(this.model, this.law, this.model.eventOnLine(event)) : this;
  }

  drawer(): GroupDrawer {
    const { law, event, logMass } = this;
    const { axis, featureId } = this.model;
    const retries = logMass > -2 ? 8 : 0;
    return (random, row) => {
      // A free draw that lands in the event has the right distribution, and is far cheaper.
      let point = law.draw(random);
      for (let left = retries; left > 0 && event && !holds(event, point); left--)
        point = law.draw(random);
      if (event && !holds(event, point))
        point = law.quantileWithin(event, random.uniform(), logMass);
      row[featureId] = axis.fromLine(point);
    };
  }

  addTerms(_featureId: number, weight: number, terms: Terms): void {
    terms.addReal(this.model.axis, this.event, { weight, law: this.law, logMass: this.logMass });
  }
}
