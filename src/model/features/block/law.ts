import { logSumExp } from "../../special.js";
import { Box, type MemberRange } from "./box.js";
import type { MultivariateStudent } from "./multivariate-student.js";
import type { Terms } from "../../predictive/mixtures/terms.js";
import type { Axis } from "../real/axis.js";
import type { GroupDrawer, GroupLaw } from "../predictive.js";

export interface Member {
  featureId: number;
  axis: Axis;
}

/** The nodes of a group that has all the weight. Lighter groups get fewer, and matter less. */
const NODES = 512;

/** The members of a block that have no value, in one group, some of them within ranges. */
export class BlockLaw implements GroupLaw {
  private wholeDrawer?: GroupDrawer;

  constructor(
    private readonly members: Member[],
    private readonly law: MultivariateStudent,
    private readonly ranges: MemberRange[],
  ) {}

  drawer(featureIds: readonly number[]): GroupDrawer {
    if (featureIds.length < this.members.length) return this.drawerOf(featureIds);
    return (this.wholeDrawer ??= this.drawerOf(featureIds));
  }

  private drawerOf(featureIds: readonly number[]): GroupDrawer {
    // The ranged members come first, and then the others that are wanted.
    const ranged = this.ranges.map(({ member }) => member);
    const free = featureIds
      .map((id) => this.indexOf(id))
      .filter((member) => !ranged.includes(member));
    const kept = [...ranged, ...free];
    const law = this.law.select(kept);
    const axes = featureIds.map((id) => this.members[this.indexOf(id)].axis);
    const places = featureIds.map((id) => kept.indexOf(this.indexOf(id)));
    const box =
      ranged.length > 0
        ? new Box(
            law,
            this.ranges.map(({ event }, member) => ({ member, event })),
          )
        : undefined;
    const drawn = new Float64Array(kept.length);
    return (random, row) => {
      const point = box ? box.draw(random) : law.draw(random, drawn);
      if (box && free.length > 0) law.given(point).draw(random, point.subarray(ranged.length));
      for (let i = 0; i < places.length; i++)
        row[featureIds[i]] = axes[i].fromLine(point[places[i]]);
    };
  }

  /** Ranges on other members are integrated out, with one term for each node. */
  addTerms(featureId: number, weight: number, terms: Terms): void {
    const target = this.indexOf(featureId);
    const { axis } = this.members[target];
    const event = this.ranges.find(({ member }) => member === target)?.event;
    const others = this.ranges.filter(({ member }) => member !== target);
    if (others.length === 0) {
      const law = this.law.member(target);
      terms.addReal(axis, event, { weight, law, logMass: event ? law.logMass(event) : 0 });
      return;
    }
    const joint = this.law.select([...others.map(({ member }) => member), target]);
    const box = new Box(
      joint,
      others.map((range, member) => ({ member, event: range.event })),
    );
    const parts = box
      .nodes(4 + Math.ceil(NODES * Math.sqrt(weight)))
      .map(({ point, logWeight }) => {
        const law = joint.given(point).member(0);
        const logMass = event ? law.logMass(event) : 0;
        return { law, logMass, logWeight: logWeight + logMass };
      });
    const logTotal = logSumExp(parts.map(({ logWeight }) => logWeight));
    for (const { law, logMass, logWeight } of parts) {
      const share = Math.exp(logWeight - logTotal);
      if (share > 0) terms.addReal(axis, event, { weight: weight * share, law, logMass });
    }
  }

  private indexOf(id: number): number {
    return this.members.findIndex(({ featureId }) => featureId === id);
  }
}
