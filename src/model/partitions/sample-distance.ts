// A sample partitions the table's cells, by their feature's kind and then their row's group. The
// distance between two samples is the variation of information (Meilă, 2007) between those partitions.

/** What a sample says of the table. */
export interface CrossPartition {
  /** By feature. */
  kindOf: ArrayLike<number>;
  /** By kind, then by row. */
  groupIds: readonly Int32Array[];
}

/** A kind's rows, ordered by group. */
interface Sorted {
  rows: Int32Array;
  /** By group: where its rows end. */
  ends: Int32Array;
  groupIds: Int32Array;
}

const surprise = (share: number): number => (share > 0 ? -share * Math.log(share) : 0);

function sortRows(groupIds: Int32Array): Sorted {
  const ends = new Int32Array(groupIds.reduce((most, group) => Math.max(most, group + 1), 0));
  for (const group of groupIds) ends[group]++;
  for (let group = 0, start = 0; group < ends.length; group++)
    [ends[group], start] = [start, start + ends[group]];
  const rows = new Int32Array(groupIds.length);
  for (let row = 0; row < rows.length; row++) rows[ends[groupIds[row]]++] = row;
  return { rows, ends, groupIds };
}

/** In time linear in the rows, however many groups there are. */
function jointEntropy({ rows, ends }: Sorted, other: Sorted): number {
  const { groupIds } = other;
  const counts = new Int32Array(other.ends.length);
  let entropy = 0;
  let start = 0;
  for (const end of ends) {
    const met: number[] = [];
    for (; start < end; start++) {
      const group = groupIds[rows[start]];
      if (counts[group]++ === 0) met.push(group);
    }
    for (const group of met) {
      entropy += surprise(counts[group] / rows.length);
      counts[group] = 0;
    }
  }
  return entropy;
}

interface Prepared {
  kindOf: ArrayLike<number>;
  kinds: Sorted[];
}

/** Of a cell's place in both samples: that of its two kinds, and then that of its two groups. */
function cellEntropy(first: Prepared, second: Prepared): number {
  const featureCount = first.kindOf.length;
  const width = second.kinds.length;
  const shared = new Map<number, number>();
  for (let feature = 0; feature < featureCount; feature++) {
    const pair = first.kindOf[feature] * width + second.kindOf[feature];
    shared.set(pair, (shared.get(pair) ?? 0) + 1);
  }
  let entropy = 0;
  for (const [pair, count] of shared) {
    const share = count / featureCount;
    const groups = jointEntropy(first.kinds[Math.floor(pair / width)], second.kinds[pair % width]);
    entropy += surprise(share) + share * groups;
  }
  return entropy;
}

/** Each sample's mean distance to the others, in nats. 0 means that all of them are the same. */
export function meanDistances(samples: readonly CrossPartition[]): number[] {
  const prepared = samples.map(({ kindOf, groupIds }) => ({
    kindOf,
    kinds: groupIds.map(sortRows),
  }));
  const own = prepared.map((sample) => cellEntropy(sample, sample));
  const sums = samples.map(() => 0);
  prepared.forEach((sample, i) => {
    for (let j = 0; j < i; j++) {
      const distance = Math.max(2 * cellEntropy(sample, prepared[j]) - own[i] - own[j], 0);
      sums[i] += distance;
      sums[j] += distance;
    }
  });
  return sums.map((sum) => sum / Math.max(samples.length - 1, 1));
}
