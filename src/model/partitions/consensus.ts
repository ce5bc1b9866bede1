import { xLogX } from "../special.js";
import { largestFirst } from "./relabel.js";

const MOST_SWEEPS = 30;
/** Each further start costs a whole search, and beyond a few they end in the same place. */
const STARTS = 3;
const LEAST_GAIN = 1e-9;

export interface Consensus {
  /** By item; 0 is the largest. */
  labels: Int32Array;
  /** By item: the mean share of its companions in a partition (itself too) that have its label. */
  confidence: Float64Array;
}

/** Items that every partition keeps together, and that therefore move as one. */
interface Bundles {
  /** By item. */
  bundleOf: Int32Array;
  sizes: number[];
  /** By bundle, then by partition. */
  groups: number[][];
}

const growth = (count: number, added: number): number => xLogX(count + added) - xLogX(count);

function bundle(partitions: readonly ArrayLike<number>[]): Bundles {
  const known = new Map<string, number>();
  const sizes: number[] = [];
  const groups: number[][] = [];
  const bundleOf = Int32Array.from(partitions[0], (_, item) => {
    const own = partitions.map((partition) => partition[item]);
    const key = own.join();
    const index = known.get(key) ?? groups.push(own) - 1;
    known.set(key, index);
    sizes[index] = (sizes[index] ?? 0) + 1;
    return index;
  });
  return { bundleOf, sizes, groups };
}

/** A labelling of the bundles, with its sparse contingency table against each partition. */
class Candidate {
  readonly labels: number[];
  private readonly labelSizes: number[] = [];
  /** By partition and group: how many of the group's items have each label. */
  private readonly overlaps: Map<number, number>[][];

  constructor(
    private readonly bundles: Bundles,
    startPartition: number,
  ) {
    this.labels = bundles.groups.map((groups) => groups[startPartition]);
    this.overlaps = bundles.groups[0].map(() => []);
    bundles.sizes.forEach((size, index) => this.count(index, size));
  }

  private count(index: number, change: number): void {
    const label = this.labels[index];
    this.labelSizes[label] = (this.labelSizes[label] ?? 0) + change;
    this.bundles.groups[index].forEach((group, partition) => {
      const overlap = (this.overlaps[partition][group] ??= new Map<number, number>());
      const count = (overlap.get(label) ?? 0) + change;
      if (count > 0) overlap.set(label, count);
      else overlap.delete(label);
    });
  }

  /** Items × the mean variation of information to the partitions, up to a constant. */
  loss(): number {
    let shared = 0;
    for (const overlap of this.overlaps.flat()) {
      for (const count of overlap.values()) shared += xLogX(count);
    }
    const own = this.labelSizes.reduce((total, size) => total + xLogX(size), 0);
    return own - (2 * shared) / this.overlaps.length;
  }

  /** Gives a bundle its best label, which may be a new one, and says whether that is a change. */
  private improve(index: number): boolean {
    const size = this.bundles.sizes[index];
    const before = this.labels[index];
    this.count(index, -size);
    // Costs are relative to a label of its own, which beats any label that shares no group.
    const alone = xLogX(size);
    const joining = (label: number): number => growth(this.labelSizes[label], size) - alone;
    const costs = new Map([[before, joining(before)]]);
    this.bundles.groups[index].forEach((group, partition) => {
      for (const [label, count] of this.overlaps[partition][group]) {
        const saving = (2 * (growth(count, size) - alone)) / this.overlaps.length;
        costs.set(label, (costs.get(label) ?? joining(label)) - saving);
      }
    });
    costs.set(this.labelSizes.length, 0);
    let least = Infinity;
    for (const [label, cost] of costs) {
      if (cost < least - LEAST_GAIN) [this.labels[index], least] = [label, cost];
    }
    this.count(index, size);
    return this.labels[index] !== before;
  }

  settle(): this {
    for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
      moved = false;
      for (const index of this.labels.keys()) if (this.improve(index)) moved = true;
    }
    return this;
  }

  confidence(index: number): number {
    let shares = 0;
    this.bundles.groups[index].forEach((group, partition) => {
      const overlap = this.overlaps[partition][group];
      let size = 0;
      for (const count of overlap.values()) size += count;
      shares += (overlap.get(this.labels[index]) ?? 0) / size;
    });
    return shares / this.overlaps.length;
  }
}

function bestFirst(candidates: Candidate[]): Candidate[] {
  return candidates
    .map((candidate) => ({ candidate, loss: candidate.loss() }))
    .sort((a, b) => a.loss - b.loss)
    .map(({ candidate }) => candidate);
}

/**
 * One partition that stands for several of the same items: a local minimum of the mean variation
 * of information to them (Wade and Ghahramani, 2018), found by moving items greedily from the most
 * central ones. It works on contingency tables, so time and memory are linear in the items.
 */
export function consensusOf(partitions: readonly ArrayLike<number>[]): Consensus {
  if (partitions[0].length === 0)
    return { labels: new Int32Array(), confidence: new Float64Array() };
  const bundles = bundle(partitions);
  const starts = bestFirst(partitions.map((_, start) => new Candidate(bundles, start)));
  const [best] = bestFirst(starts.slice(0, STARTS).map((start) => start.settle()));
  const confidences = bundles.sizes.map((_, index) => best.confidence(index));
  return {
    labels: largestFirst(bundles.bundleOf.map((index) => best.labels[index])),
    confidence: Float64Array.from(bundles.bundleOf, (index) => confidences[index]),
  };
}
