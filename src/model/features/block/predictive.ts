import type { QueryMemory } from "../../../kernels/query.js";
import type {
  Facts,
  GroupLaw,
  GroupPredictive,
  Predictive,
  Scorer,
  StoredCells,
  TableDrawer,
} from "../predictive.js";
import { Axis } from "../real/axis.js";
import { studentDrawer } from "../real/drawer.js";
import { Box, type MemberRange } from "./box.js";
import type { BlockComponent } from "./component.js";
import { BlockLaw, type Member } from "./law.js";
import { MultivariateStudent } from "./multivariate-student.js";
import { blockScorer } from "./scorer.js";

/** The share by which variances are raised, so that a member that others determine stays finite. */
const RIDGE = 1e-11;

/** Facts, carried over to the members' lines. */
interface BlockFacts {
  /** By member; NaN where it has no value. */
  point: number[];
  /** Worked out when it is first wanted. */
  logSlope?: number;
  /** The members without a value. Ranges count positions in this list. */
  open: Member[];
  ranges: MemberRange[];
}

/** niw: multivariate Student-t within a group, after each member's warp. */
export class BlockPredictive implements Predictive<BlockGroup> {
  readonly members: Member[];
  private knownDrawer?: TableDrawer;
  private last?: [Facts, BlockFacts];

  constructor(readonly component: BlockComponent) {
    const { featureIds, warps } = component;
    this.members = featureIds.map((featureId, i) => ({ featureId, axis: new Axis(warps[i]) }));
  }

  /** Every group asks in turn, so the answer for the last facts is kept. */
  read(facts: Facts): BlockFacts {
    if (this.last?.[0] === facts) return this.last[1];
    const point = this.members.map(() => NaN);
    const read: BlockFacts = { point, open: [], ranges: [] };
    this.members.forEach((member, i) => {
      const { featureId, axis } = member;
      const value = facts.values[featureId];
      if (Number.isNaN(value)) {
        const event = facts.events.get(featureId);
        if (event) read.ranges.push({ member: read.open.length, event: axis.eventOnLine(event) });
        read.open.push(member);
      } else point[i] = axis.toLine(value);
    });
    this.last = [facts, read];
    return read;
  }

  group(index: number): BlockGroup {
    return new BlockGroup(this, this.lawWith(index, this.component.mu, 0));
  }

  /** A gap that has no latent value is filled with its median given the other members. */
  changedGroup(index: number, cells: StoredCells, change: 1 | -1): BlockGroup | undefined {
    const point: number[] = [];
    let isCounted = false;
    this.members.forEach(({ featureId, axis }, i) => {
      const value = cells.valueOf(featureId);
      point[i] = Number.isNaN(value) ? cells.latentOf(featureId) : axis.toLine(value);
      isCounted ||= !Number.isNaN(value);
    });
    if (!isCounted) return undefined;
    if (point.some(Number.isNaN)) {
      const { location } = this.group(index).law.given(point);
      for (let i = 0, gap = 0; i < point.length; i++)
        if (Number.isNaN(point[i])) point[i] = location[gap++];
    }
    return new BlockGroup(this, this.lawWith(index, point, change));
  }

  scorer(groups: readonly BlockGroup[], memory: QueryMemory): Scorer {
    return blockScorer(
      this.members,
      groups.map(({ law }) => law),
      memory,
    );
  }

  tableDrawer(memory: QueryMemory): TableDrawer {
    const lawOf = (group: number): MultivariateStudent => this.group(group).law;
    return (this.knownDrawer ??= studentDrawer(
      this.members,
      this.component.counts.length + 1,
      lawOf,
      memory,
    ));
  }

  private lawWith(index: number, point: ArrayLike<number>, change: number): MultivariateStudent {
    const { mu, kappa, sigma, nu, counts, means, scatters } = this.component;
    const size = mu.length;
    const before = counts[index] ?? 0;
    const count = Math.max(0, before + change);
    const pull = count / (kappa + count);
    const offsets: number[] = [];
    const shifts: number[] = [];
    const location: number[] = [];
    for (let i = 0; i < size; i++) {
      const mean = before > 0 ? means[index * size + i] : 0;
      offsets.push(point[i] - mean);
      shifts.push(mean + (change * offsets[i]) / Math.max(count, 1) - mu[i]);
      location[i] = mu[i] + pull * shifts[i];
    }
    const shape = new Array<number>(size * size).fill(NaN);
    const widening = 1 + 1 / (kappa + count);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const at = i * size + j;
        const scatter =
          count > 1
            ? scatters[index * size * size + at] +
              (change * offsets[i] * offsets[j] * before) / count
            : 0;
        const spread = nu * sigma[at] + scatter + kappa * pull * shifts[i] * shifts[j];
        shape[at] = shape[j * size + i] = spread * widening;
      }
      shape[i * size + i] = Math.max(shape[i * size + i], nu * sigma[i * size + i]) * (1 + RIDGE);
    }
    return new MultivariateStudent(location, shape, nu + count);
  }
}

class BlockGroup implements GroupPredictive {
  private unconditioned?: BlockLaw;
  private last?: [Facts, BlockLaw];

  constructor(
    private readonly model: BlockPredictive,
    readonly law: MultivariateStudent,
  ) {}

  logProbability(facts: Facts): number {
    const read = this.model.read(facts);
    const { point, ranges } = read;
    const logSlope = (read.logSlope ??= this.model.members.reduce(
      (total, { featureId, axis }, i) =>
        total + (Number.isNaN(point[i]) ? 0 : axis.logSlope(facts.values[featureId])),
      0,
    ));
    const logMass = ranges.length > 0 ? new Box(this.law.given(point), ranges).logMass() : 0;
    return this.law.logDensity(point) + logSlope + logMass;
  }

  /** Conditioning is costly and serves every member, so the law for the last facts is kept. */
  given(facts: Facts): GroupLaw {
    if (this.last?.[0] === facts) return this.last[1];
    const { point, open, ranges } = this.model.read(facts);
    const isConditioned = open.length < point.length || ranges.length > 0;
    if (!isConditioned) return (this.unconditioned ??= new BlockLaw(open, this.law, ranges));
    this.last = [facts, new BlockLaw(open, this.law.given(point), ranges)];
    return this.last[1];
  }
}
