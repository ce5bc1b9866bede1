import type { GroupLaw } from "../../features/predictive.js";
import type { Axis } from "../../features/real/axis.js";
import type { FeatureEvent } from "../evidence.js";
import type { NegativeBinomial } from "../laws/negative-binomial.js";
import type { Student } from "../laws/student.js";

/** A law with its weight in a mixture. It is held within an event, to which it gives `logMass`. */
interface Term<Law> {
  weight: number;
  law: Law;
  logMass: number;
}

export type CountTerm = Term<NegativeBinomial> & { event?: FeatureEvent };
export type RealTerm = Term<Student>;

/** Terms on one line and within one event: those of one sample. */
export interface RealPart {
  axis: Axis;
  event?: FeatureEvent;
  terms: RealTerm[];
}

/** Gathers the marginals that groups give one feature. */
export class Terms {
  private readonly countTerms: CountTerm[] = [];
  private readonly realParts: RealPart[] = [];
  /** Laws that many groups share, as they do that of a bin, with their total weights. */
  private sharedLaws?: Map<GroupLaw, { featureId: number; weight: number }>;
  /** Groups share their alphas, which are added once with the groups' total weight. */
  private readonly shared: { weights: Float64Array; factor: number }[] = [];
  private readonly levels: number[];

  constructor(codeCount: number) {
    this.levels = new Array<number>(codeCount).fill(0);
  }

  /** Like `reals`, for when everything has been added. */
  get counts(): CountTerm[] {
    this.addSharedLaws();
    return this.countTerms;
  }

  get reals(): RealPart[] {
    this.addSharedLaws();
    return this.realParts;
  }

  addShared(law: GroupLaw, featureId: number, weight: number): void {
    const known = (this.sharedLaws ??= new Map()).get(law);
    if (known) known.weight += weight;
    else this.sharedLaws.set(law, { featureId, weight });
  }

  addCount(term: CountTerm): void {
    this.countTerms.push(term);
  }

  addLevels(codes: number[], weights: ArrayLike<number>, factor: number): void {
    for (let i = 0; i < codes.length; i++) this.levels[codes[i]] += factor * weights[i];
  }

  addAllLevels(weights: Float64Array, factor: number): void {
    const last = this.shared.at(-1);
    if (last?.weights === weights) last.factor += factor;
    else this.shared.push({ weights, factor });
  }

  addReal(axis: Axis, event: FeatureEvent | undefined, term: RealTerm): void {
    const last = this.realParts.at(-1);
    if (last?.axis === axis && last.event === event) last.terms.push(term);
    else this.realParts.push({ axis, event, terms: [term] });
  }

  /** By code, once everything has been added. */
  levelProbabilities(): number[] {
    const { levels } = this;
    for (const { weights, factor } of this.shared.splice(0)) {
      for (let code = 0; code < levels.length; code++) levels[code] += factor * weights[code];
    }
    let total = 0;
    for (let code = 0; code < levels.length; code++) total += levels[code];
    for (let code = 0; code < levels.length; code++) levels[code] /= total;
    return levels;
  }

  private addSharedLaws(): void {
    this.sharedLaws?.forEach(({ featureId, weight }, law) => law.addTerms(featureId, weight, this));
    this.sharedLaws = undefined;
  }
}
