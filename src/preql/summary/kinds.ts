import { consensusOf } from "../../model/partitions/consensus.js";
import type { SetPair } from "../../model/predictive/types.js";
import { Informant } from "../columns/informant.js";
import type { Context } from "../context.js";
import { Given } from "../given.js";
import { mainKinds } from "../kinds.js";
import type { KindSummary } from "./types.js";

/** A column is doubtful when it is with its companions in a smaller share of samples than this. */
const FIRM = 0.75;
const FEW_GROUPS = 3;
const MOST_COMPARED = 32;
/** In nats: a correlation of about 0.14. */
const LEAST_INFORMATION = 0.01;

/** By sample, then by column. */
export function columnPartitions(context: Context): number[][] {
  const byColumn = context.codec.columns.map((column) => mainKinds(context, column));
  return context.sampleNumbers.map((_, sample) => byColumn.map((kinds) => kinds[sample]));
}

function countsOf(labels: readonly number[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

/**
 * Columns that depend on nothing tend to share a kind that has hardly any groups. That is no sign
 * of dependence, so each candidate that says next to nothing of its companions is set on its own.
 */
function withoutIndependents(context: Context, kind: KindSummary): KindSummary[] {
  const { codec } = context;
  const candidates = kind.groups.median <= FEW_GROUPS ? kind.columns : kind.doubtful;
  if (kind.columns.length < 2 || kind.columns.length > MOST_COMPARED) return [kind];
  const columns = kind.columns.map((name) => codec.column(name));
  const informant = new Informant(context, { given: new Given(codec), draws: 300, seed: 0 });
  const sets = candidates.flatMap((name) => [
    [codec.column(name)],
    columns.filter((other) => other.name !== name),
  ]);
  const pairs = candidates.map((_, at): SetPair => [2 * at, 2 * at + 1]);
  const informations: number[] = [];
  informant.informations(sets, pairs, (at, { value }) => (informations[at] = value));
  const independents = candidates.filter((_, at) => informations[at] < LEAST_INFORMATION);
  const stays = (name: string): boolean => !independents.includes(name);
  return [
    { ...kind, columns: kind.columns.filter(stays), doubtful: kind.doubtful.filter(stays) },
    ...independents.map((name) => ({ ...kind, columns: [name], doubtful: [] })),
  ].filter(({ columns }) => columns.length > 0);
}

export function summarizeKinds(context: Context, partitions: number[][]): KindSummary[] {
  return consensusKinds(context, partitions)
    .flatMap((kind) => withoutIndependents(context, kind))
    .sort((a, b) => b.columns.length - a.columns.length);
}

function consensusKinds({ codec, structure }: Context, partitions: number[][]): KindSummary[] {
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
      .map((home, sample) => structure.kinds[sample][home].groupSizes.length)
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
