import type { QueryMemory } from "../../../kernels/query.js";
import type { Feature } from "../../feature.js";
import type { Terms } from "../../predictive/mixtures/terms.js";
import type {
  Facts,
  GroupPredictive,
  Predictive,
  Scorer,
  StoredCells,
  WeightedGroups,
} from "../predictive.js";
import type { TreeComponent } from "./component.js";
import { CountedNode, type PairChange } from "./counted.js";
import { type Links, TreeLaw } from "./law.js";
import { groupMessages, type GroupMessages } from "./messages.js";
import { ObservedTree, OPEN, type TreeShape } from "./observed.js";
import { treeScorer } from "./scorer.js";
import { TreeMember } from "./states.js";

/** One group's law costs about as much as this many do in a pass over all groups. */
const FEW_GROUPS = 8;

function shapeOf({ nodes }: TreeComponent, features: readonly Feature[]): TreeShape {
  const parents = nodes.map(({ parent }) => parent);
  const under = (parent: number): number[] =>
    [...parents.keys()].filter((at) => parents[at] === parent);
  const children = nodes.map((_, member) => under(member));
  const order = under(-1);
  for (const member of order) order.push(...children[member]);
  const members = nodes.map((node) => new TreeMember(node, features));
  return { members, parents, children, order };
}

/** tree: within a group, a product of each member's probability given its parent. */
export class TreePredictive implements Predictive<TreeGroup> {
  readonly shape: TreeShape;
  readonly nodes: CountedNode[];
  /** Every group asks in turn about the same row. */
  private last?: { facts: Facts; observed: ObservedTree };

  private together?: { observed: ObservedTree; messages: GroupMessages; facts?: Facts };

  constructor(
    tree: TreeComponent,
    features: readonly Feature[],
    private readonly groupCount: number,
  ) {
    this.shape = shapeOf(tree, features);
    this.nodes = tree.nodes.map((node) => new CountedNode(node, groupCount));
  }

  group(index: number): TreeGroup {
    return new TreeGroup(this, index);
  }

  changedGroup(index: number, cells: StoredCells, change: 1 | -1): TreeGroup {
    const changes = this.pairsOf(cells).map((pair, member) =>
      pair === OPEN || this.nodes[member].countOf(index, pair) + change < 0
        ? undefined
        : { pair, rows: change, isHeldOut: change < 0 },
    );
    return new TreeGroup(this, index, changes);
  }

  otherGroups(cells: StoredCells): (index: number) => TreeGroup {
    const changes = this.pairsOf(cells).map((pair) =>
      pair === OPEN ? undefined : { pair, rows: 0, isHeldOut: true },
    );
    return (index) => new TreeGroup(this, index, changes);
  }

  scorer(groups: readonly TreeGroup[], memory: QueryMemory): Scorer {
    return treeScorer(this, groups, memory);
  }

  addTermsOfGroups(
    featureId: number,
    { groups, weights, facts, heldOut }: WeightedGroups,
    terms: Terms,
  ): boolean {
    const observed = this.observe(facts);
    const member = observed.memberOf(featureId);
    const areFew = groups.length < Math.max(FEW_GROUPS, this.groupCount / FEW_GROUPS);
    if (areFew || observed.states[member] !== OPEN) return false;
    if (!this.together) {
      const own = new ObservedTree(this.shape);
      this.together = {
        observed: own,
        messages: groupMessages(this.nodes, own, this.groupCount + 1),
      };
    }
    if (this.together.facts !== facts) this.together.observed.read(facts.values, 0, facts.events);
    this.together.facts = facts;
    const joint = this.together.messages.marginal(member, heldOut && this.pairsOf(heldOut));
    const shares = new Float64Array(joint.length);
    for (let at = 0; at < groups.length; at++) {
      let total = 0;
      for (let state = 0; state < joint.length; state++) total += joint[state][groups[at]];
      for (let state = 0; state < joint.length; state++)
        shares[state] += (weights[at] * joint[state][groups[at]]) / total;
    }
    observed.addTerms(featureId, shares, 1, terms);
    return true;
  }

  observe(facts: Facts): ObservedTree {
    if (this.last?.facts !== facts)
      this.last = {
        facts,
        observed: new ObservedTree(this.shape).read(facts.values, 0, facts.events),
      };
    return this.last.observed;
  }

  /** By member: the pair that a stored row is counted in, or OPEN. */
  pairsOf(cells: StoredCells): number[] {
    const { members, parents } = this.shape;
    const states = members.map(({ stateIn }) => stateIn((id) => cells.valueOf(id)));
    return states.map((state, member) => {
      const given = parents[member] < 0 ? 0 : states[parents[member]];
      return state === OPEN || given === OPEN ? OPEN : given * this.nodes[member].span + state;
    });
  }
}

export class TreeGroup implements GroupPredictive, Links {
  /** Its law where nothing is known, which most questions share. */
  private freeLaw?: TreeLaw;

  constructor(
    private readonly model: TreePredictive,
    readonly index: number,
    readonly changes?: (PairChange | undefined)[],
  ) {}

  probability(member: number, parentState: number, state: number): number {
    return this.model.nodes[member].probability(
      this.index,
      parentState,
      state,
      this.changes?.[member],
    );
  }

  logProbability(facts: Facts): number {
    const observed = this.model.observe(facts);
    const law = new TreeLaw(this, observed);
    let total = observed.logConstant;
    for (const member of observed.factors) total += Math.log(law.factor(member));
    return total;
  }

  given(facts: Facts): TreeLaw {
    const observed = this.model.observe(facts);
    if (observed.factors.length > 0) return new TreeLaw(this, observed);
    return (this.freeLaw ??= new TreeLaw(this, observed));
  }
}
