import type { GroupPredictive, StoredCells } from "../features/predictive.js";
import type { Kind } from "../sample.js";
import type { KindPredictive, Placement } from "./kind.js";

/** A row that stays in its group, and in that group's statistics. */
export class InGroup implements Placement {
  readonly isCertain = true;

  constructor(
    private readonly kind: KindPredictive,
    readonly group: number,
  ) {}

  reweigh(logWeights: Float64Array, start: number): void {
    logWeights.fill(-Infinity, start, start + this.kind.groupCount);
    logWeights[start + this.group] = 0;
  }

  predictive(component: number, group = this.group): GroupPredictive {
    return this.kind.group(component, group);
  }
}

/** A row that is taken out of its group, and may now be in any. */
export class HeldOut implements Placement {
  readonly isCertain = false;
  private readonly predictives: GroupPredictive[] = [];
  private readonly others: (((group: number) => GroupPredictive) | undefined)[] = [];

  constructor(
    private readonly stored: Kind,
    private readonly kind: KindPredictive,
    readonly group: number,
    readonly cells: StoredCells,
  ) {}

  /** The Pitman-Yor weights for one row fewer: (size − discount) / (rows − 1 + alpha). */
  reweigh(logWeights: Float64Array, start: number): void {
    const {
      clustering: { alpha, discount },
      groupSizes,
    } = this.stored;
    const empty = groupSizes.length;
    const size = groupSizes[this.group];
    const total = (size - discount) / this.kind.source.weights[this.group];
    const remaining = size > 1 ? empty : empty - 1;
    const growth = remaining > 0 ? Math.log(total / (total - 1)) : 0;
    for (let group = 0; group < empty; group++) logWeights[start + group] += growth;
    logWeights[start + this.group] =
      size > 1 ? Math.log((size - 1 - discount) / (total - 1)) : -Infinity;
    logWeights[start + empty] =
      remaining > 0 ? Math.log((alpha + discount * remaining) / (total - 1)) : 0;
  }

  predictive(component: number, group = this.group): GroupPredictive {
    const { kind } = this;
    if (group !== this.group) {
      this.others[component] ??= kind.source.predictive(component).otherGroups?.(this.cells);
      return this.others[component]?.(group) ?? kind.group(component, group);
    }
    return (this.predictives[component] ??=
      kind.source.predictive(component).changedGroup(group, this.cells, -1) ??
      kind.group(component, group));
  }
}
