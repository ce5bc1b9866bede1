import type { Random } from "../../random.js";
import type { FeatureEvent } from "../../predictive/evidence.js";
import type { MultivariateStudent } from "./multivariate-student.js";
import { indexAt, logAdd, runningTotalsOf } from "../../predictive/laws/numerics.js";
import { logStudentConstant, Student } from "../../predictive/laws/student.js";

export interface MemberRange {
  member: number;
  event: FeatureEvent;
}

/** A point within the ranges, NaN for the members that have none, and its share of their mass. */
export interface Node {
  point: Float64Array;
  logWeight: number;
}

/** Integration stops once two doublings in a row have each changed the mass by less than this. */
const RELATIVE_TOLERANCE = 1e-3;
const MOST_NODES = 8192;
const NODES_FOR_DRAWS = 512;
const GIBBS_SWEEPS = 2;

/** Steps of a Kronecker sequence: the square roots of the square-free numbers. */
function strideOf(dimension: number): number {
  for (let n = 2, found = 0; ; n++) {
    let isSquareFree = true;
    for (let k = 2; k * k <= n; k++) if (n % (k * k) === 0) isSquareFree = false;
    if (isSquareFree && ++found === dimension) return Math.sqrt(n);
  }
}

/**
 * A multivariate Student-t with some members held within ranges. One range is exact. Several are
 * integrated by separation of variables (Genz and Bretz, 1999) over a quasi-random lattice.
 */
export class Box {
  /** The least likely first, which makes the integrand smoothest. */
  private readonly ranges: MemberRange[];
  private readonly ranged: MultivariateStudent;
  private readonly firstLogMass: number;
  private readonly strides: number[];
  private readonly logConstants: number[];
  private starts?: { nodes: Node[]; totals: Float64Array };

  constructor(
    private readonly law: MultivariateStudent,
    ranges: MemberRange[],
  ) {
    const ranked = ranges
      .map((range) => ({ range, logMass: law.member(range.member).logMass(range.event) }))
      .sort((a, b) => a.logMass - b.logMass);
    this.ranges = ranked.map(({ range }) => range);
    this.firstLogMass = ranked[0].logMass;
    this.ranged = law.select(this.ranges.map(({ member }) => member));
    this.strides = ranges.map((_, i) => (i === 0 ? 0 : strideOf(i)));
    this.logConstants = ranges.map((_, i) => logStudentConstant(law.degrees + i));
  }

  logMass(): number {
    const { ranges, firstLogMass } = this;
    if (ranges.length === 1 || firstLogMass === -Infinity) return firstLogMass;
    let estimate = NaN;
    for (let count = 8, agreements = 0; count <= MOST_NODES && agreements < 2; count *= 2) {
      const last = estimate;
      const nodes = this.nodes(count, ranges.length - 1);
      estimate = nodes.reduce((total, { logWeight }) => logAdd(total, logWeight), -Infinity);
      const isSettled = estimate === last || Math.abs(estimate - last) < RELATIVE_TOLERANCE;
      agreements = isSettled ? agreements + 1 : 0;
    }
    return estimate;
  }

  /** The weights sum to about the mass. Only the first `placed` ranged members get values. */
  nodes(count: number, placed = this.ranges.length): Node[] {
    const positions = new Float64Array(this.ranges.length);
    const evenness = 1 + 1 / (2 * count * count);
    return Array.from({ length: count }, (_, index) => {
      // Nodes crowd towards the ends of the first range, where the integrand changes fastest.
      const u = (index + 0.5) / count;
      positions[0] = u * u * (3 - 2 * u);
      for (let i = 1; i < positions.length; i++) {
        positions[i] = Math.abs(2 * (((index + 0.5) * this.strides[i]) % 1) - 1);
      }
      const node = this.nodeAt(positions, placed);
      node.logWeight += Math.log((6 * u * (1 - u)) / (count * evenness));
      return node;
    });
  }

  /** Values of the ranged members. With several, Gibbs sweeps start from a node chosen by weight. */
  draw(random: Random): Float64Array {
    if (this.ranges.length === 1) return this.nodeAt([random.uniform()], 1).point;
    const { nodes, totals } = (this.starts ??= this.startingNodes());
    const point = nodes[indexAt(totals, random.uniform())].point.slice();
    const values = Float64Array.from(this.ranges, ({ member }) => point[member]);
    for (let sweep = 0; sweep < GIBBS_SWEEPS; sweep++) {
      this.ranges.forEach(({ member, event }, i) => {
        values[i] = NaN;
        const conditional = this.ranged.given(values).member(0);
        point[member] = values[i] = conditional.quantileWithin(event, random.uniform());
      });
    }
    return point;
  }

  private startingNodes(): { nodes: Node[]; totals: Float64Array } {
    const nodes = this.nodes(NODES_FOR_DRAWS);
    const peak = Math.max(...nodes.map(({ logWeight }) => logWeight));
    return {
      nodes,
      totals: runningTotalsOf(nodes.map(({ logWeight }) => Math.exp(logWeight - peak))),
    };
  }

  /** Puts each member at a quantile of its range, given those before it. */
  private nodeAt(positions: ArrayLike<number>, placed: number): Node {
    const { size, factor, location, degrees } = this.ranged;
    const point = new Float64Array(this.law.size).fill(NaN);
    const whitened: number[] = [];
    let logWeight = 0;
    let distance = 0;
    for (let i = 0; i < size && logWeight > -Infinity; i++) {
      const { member, event } = this.ranges[i];
      let centre = location[i];
      for (let k = 0; k < i; k++) centre += factor[i * size + k] * whitened[k];
      const pivot = factor[i * size + i];
      const width = pivot * Math.sqrt(1 + distance);
      const student = new Student(centre, width, degrees + i, this.logConstants[i]);
      const logMass = i === 0 ? this.firstLogMass : student.logMass(event);
      logWeight += logMass;
      if (i >= placed) break;
      point[member] = student.quantileWithin(event, positions[i], logMass);
      whitened.push((point[member] - centre) / pivot);
      distance += whitened[i] ** 2;
    }
    return { point, logWeight };
  }
}
