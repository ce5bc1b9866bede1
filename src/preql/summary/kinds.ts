import { consensusOf } from "../../model/partitions/consensus.js";
import type { Context } from "../context.js";
import { mainKinds } from "../kinds.js";
import type { KindSummary } from "./types.js";

/** A column is doubtful when it is with its companions in a smaller share of samples than this. */
const FIRM = 0.75;

/** By sample, then by column. */
export function columnPartitions(context: Context): number[][] {
  const byColumn = context.codec.columns.map((column) => mainKinds(context, column));
  return context.ensemble.samples.map((_, sample) => byColumn.map((kinds) => kinds[sample]));
}

function countsOf(labels: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

export function summarizeKinds(
  { codec, ensemble }: Context,
  partitions: number[][],
): KindSummary[] {
  const { labels } = consensusOf(partitions);
  return Array.from({ length: new Set(labels).size }, (_, label) => {
    const members = [...labels.keys()].filter((column) => labels[column] === label);
    // In each sample, the kind that has most of these columns stands for them.
    const homes = partitions.map((kinds) => {
      const counts = countsOf(members.map((column) => kinds[column]));
      return [...counts].reduce((most, kind) => (kind[1] > most[1] ? kind : most))[0];
    });
    const isFirm = (column: number): boolean =>
      homes.filter((home, sample) => partitions[sample][column] === home).length >=
      FIRM * homes.length;
    const groups = homes
      .map((home, sample) => ensemble.samples[sample].kinds[home].groupSizes.length)
      .sort((a, b) => a - b);
    const nameOf = (column: number): string => codec.columns[column].name;
    return {
      columns: members.map(nameOf),
      doubtful: members.filter((column) => !isFirm(column)).map(nameOf),
      groups: {
        median: groups[groups.length >> 1],
        min: groups[0],
        max: groups[groups.length - 1],
      },
    };
  });
}

/** The mean Rand index over pairs of samples, from contingency tables, so that wide tables stay quick. */
export function kindAgreement(partitions: number[][]): number {
  const width = partitions[0].length;
  if (width < 2) return 1;
  const pairsWithin = (labels: number[]): number =>
    [...countsOf(labels).values()].reduce((pairs, size) => pairs + size * (size - 1), 0);
  const disputes = partitions.flatMap((first, sample) =>
    partitions.slice(0, sample).map((second) => {
      const both = first.map((kind, column) => kind * 2 ** 26 + second[column]);
      return (
        (pairsWithin(first) + pairsWithin(second) - 2 * pairsWithin(both)) / (width * (width - 1))
      );
    }),
  );
  return 1 - disputes.reduce((sum, share) => sum + share, 0) / disputes.length;
}
