/** Sets of the numbers from 0, which start apart and can be joined: union-find with path halving. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, item) => item);
  }

  /** The least member of an item's set. */
  find(item: number): number {
    const { parents } = this;
    let at = item;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  }

  join(one: number, other: number): void {
    const [a, b] = [this.find(one), this.find(other)];
    this.parents[Math.max(a, b)] = Math.min(a, b);
  }
}
