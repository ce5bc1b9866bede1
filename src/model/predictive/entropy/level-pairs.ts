import type { Feature } from "../../feature.js";
import { shannonEntropy } from "../../special.js";
import type { Branch, BranchShare } from "../branch.js";
import { codeCountOf } from "../known.js";
import { Terms } from "../mixtures/terms.js";
import type { Information } from "../types.js";

/** A discrete feature in one branch. */
interface Levels {
  kind: number;
  /** At [code × groups + group]: the level's probability in the group × √(the group's weight). */
  byGroup: number[];
  /** By code. */
  overall: number[];
}

/** Gives each group's probabilities by code, until it is next called. */
function levelsByGroup(
  branch: Branch,
  featureId: number,
  codeCount: number,
): (group: number) => ArrayLike<number> {
  const kind = branch.sample.kindOf[featureId];
  const component = branch.sample.componentOf[featureId];
  const model = branch.untouched(kind, component);
  if (model?.probabilitiesIn) return model.probabilitiesIn.bind(model);
  const fixed = branch.known.values[featureId];
  return (group) => {
    const terms = new Terms(codeCount);
    if (Number.isNaN(fixed)) branch.law(kind, component, group).addTerms(featureId, 1, terms);
    else terms.addLevels([fixed], [1], 1);
    return terms.levelProbabilities();
  };
}

function levelsIn(branch: Branch, featureId: number, codeCount: number): Levels {
  const kind = branch.sample.kindOf[featureId];
  const { groups, weights } = branch.posterior(kind);
  const probabilitiesIn = levelsByGroup(branch, featureId, codeCount);
  const byGroup = new Array<number>(codeCount * groups.length);
  const overall = new Array<number>(codeCount).fill(0);
  for (let i = 0; i < groups.length; i++) {
    const probabilities = probabilitiesIn(groups[i]);
    const root = Math.sqrt(weights[i]);
    for (let code = 0; code < codeCount; code++) {
      byGroup[code * groups.length + i] = root * probabilities[code];
      overall[code] += weights[i] * probabilities[code];
    }
  }
  return { kind, byGroup, overall };
}

/**
 * Exact information between two different discrete features, from their joint table. It saves a
 * seventh of `relate` where half of the columns are discrete, and more where more are.
 */
export class LevelPairs {
  private readonly weights: number[];
  private readonly tabulated: { levels: Levels[]; entropy: number }[] = [];
  private joint = new Float64Array(0);

  constructor(
    private readonly features: readonly Feature[],
    private readonly branches: readonly BranchShare[],
  ) {
    this.weights = branches.map(({ logWeight }) => Math.exp(logWeight));
  }

  information(a: number, b: number): Information {
    const first = (this.tabulated[a] ??= this.tabulate(a));
    const second = (this.tabulated[b] ??= this.tabulate(b));
    const cellCount = first.levels[0].overall.length * second.levels[0].overall.length;
    if (this.joint.length < cellCount) this.joint = new Float64Array(cellCount);
    this.joint.fill(0, 0, cellCount);
    this.branches.forEach(({ branch }, i) => {
      const { kindOf, componentOf } = branch.sample;
      if (kindOf[a] === kindOf[b] && componentOf[a] === componentOf[b]) this.addLinked(i, a, b);
      else this.addJoint(first.levels[i], second.levels[i], this.weights[i]);
    });
    const joint = shannonEntropy(this.joint, cellCount);
    return {
      value: first.entropy + second.entropy - joint,
      standardError: 0,
      first: { value: first.entropy, standardError: 0 },
      second: { value: second.entropy, standardError: 0 },
      joint: { value: joint, standardError: 0 },
    };
  }

  private tabulate(featureId: number): { levels: Levels[]; entropy: number } {
    const codeCount = codeCountOf(this.features[featureId]);
    const levels = this.branches.map(({ branch }) => levelsIn(branch, featureId, codeCount));
    const mixed = new Float64Array(codeCount);
    levels.forEach(({ overall }, i) =>
      overall.forEach((p, code) => (mixed[code] += this.weights[i] * p)),
    );
    return { levels, entropy: shannonEntropy(mixed) };
  }

  /** Two features of one component depend on each other within a group too. */
  private addLinked(index: number, a: number, b: number): void {
    const { branch } = this.branches[index];
    const [kind, component] = [branch.sample.kindOf[a], branch.sample.componentOf[a]];
    const { groups, weights } = branch.posterior(kind);
    groups.forEach((group, i) =>
      branch
        .law(kind, component, group)
        .addJoint?.(a, b, this.weights[index] * weights[i], this.joint),
    );
  }

  /** Features of different kinds are independent, which is like sharing a single group. */
  private addJoint(first: Levels, second: Levels, weight: number): void {
    const { joint } = this;
    const rows = first.kind === second.kind ? first.byGroup : first.overall;
    const columns = first.kind === second.kind ? second.byGroup : second.overall;
    const groupCount = rows.length / first.overall.length;
    for (let row = 0, cell = 0; row < rows.length; row += groupCount) {
      for (let column = 0; column < columns.length; column += groupCount) {
        let total = 0;
        for (let group = 0; group < groupCount; group++)
          total += rows[row + group] * columns[column + group];
        joint[cell++] += weight * total;
      }
    }
  }
}
