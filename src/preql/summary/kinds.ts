import { upTo } from "../../common/numbers.js";
import { consensusOf } from "../../model/partitions/consensus.js";
import type { SetPair } from "../../model/predictive/types.js";
import type { ColumnCodec } from "../../schema/codec.js";
import { Informant } from "../columns/informant.js";
import type { Context } from "../context.js";
import { Given } from "../given.js";
import { kindsOf, mainKinds } from "../kinds.js";
import type { KindSummary } from "./types.js";

/** A column is doubtful when it is with its companions in a smaller share of samples than this. */
const FIRM = 0.75;
const FEW_GROUPS = 3;
const MOST_COMPARED = 32;
/** In nats: a correlation of about 0.14. */
const LEAST_INFORMATION = 0.01;

/** A column with this much information on another (a correlation of 0.3) is not on its own. */
const TIE_INFORMATION = 0.05;
/** How many partners are tried for the columns that are on their own: in all, and at least for each. */
const PARTNERS = { all: 400, each: 4 };

/** By sample, then by column. */
export function columnPartitions(context: Context): number[][] {
  const byColumn = context.codec.columns.map((column) => mainKinds(context, column));
  return context.sampleNumbers.map((_, sample) => byColumn.map((kinds) => kinds[sample]));
}

function countsOf<Label>(labels: readonly Label[]): Map<Label, number> {
  const counts = new Map<Label, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts;
}

const informantOf = (context: Context): Informant =>
  new Informant(context, { given: new Given(context.codec), draws: 300, seed: 0 });

/**
 * Columns that depend on nothing tend to share a kind that has hardly any groups. That is no sign
 * of dependence, so each candidate that says next to nothing of its companions is set on its own.
 */
function withoutIndependents(context: Context, kind: KindSummary): KindSummary[] {
  const { codec } = context;
  const candidates = kind.groups.median <= FEW_GROUPS ? kind.columns : kind.doubtful;
  if (kind.columns.length < 2 || kind.columns.length > MOST_COMPARED) return [kind];
  const columns = kind.columns.map((name) => codec.column(name));
  const sets = candidates.flatMap((name) => [
    [codec.column(name)],
    columns.filter((other) => other.name !== name),
  ]);
  const pairs = candidates.map((_, at): SetPair => [2 * at, 2 * at + 1]);
  const informations: number[] = [];
  informantOf(context).informations(sets, pairs, (at, { value }) => (informations[at] = value));
  const independents = candidates.filter((_, at) => informations[at] < LEAST_INFORMATION);
  const stays = (name: string): boolean => !independents.includes(name);
  return [
    { ...kind, columns: kind.columns.filter(stays), doubtful: kind.doubtful.filter(stays) },
    ...independents.map((name) => ({ ...kind, columns: [name], doubtful: [] })),
  ].filter(({ columns }) => columns.length > 0);
}

/** Gives the columns that share a kind with one, those that do so in most samples first. */
function companionFinder(context: Context): (column: ColumnCodec) => ColumnCodec[] {
  const { codec, structure } = context;
  const dwellers = structure.kinds.map((kinds) => kinds.map((): ColumnCodec[] => []));
  const homesOf = ({ featureIds }: ColumnCodec): ColumnCodec[][] =>
    dwellers.flatMap((byKind, sample) =>
      Array.from(kindsOf(context, sample, featureIds), (kind) => byKind[kind]),
    );
  for (const column of codec.columns) for (const home of homesOf(column)) home.push(column);
  return (column) => {
    const met = countsOf(homesOf(column).flat());
    met.delete(column);
    return [...met].sort((a, b) => b[1] - a[1]).map(([other]) => other);
  };
}

/**
 * A column can be tied to another by a few of its features, as a text is by one word, or in a few of
 * the samples. Each that is on its own joins, as doubtful, the column that it says most about.
 */
function withHiddenTies(context: Context, kinds: KindSummary[]): KindSummary[] {
  const { codec } = context;
  const loners = kinds.flatMap((kind) =>
    kind.columns.length > 1 ? [] : codec.column(kind.columns[0]),
  );
  const partnersOf = companionFinder(context);
  const count = Math.max(Math.floor(PARTNERS.all / loners.length), PARTNERS.each);
  const tried = loners.flatMap((column) =>
    partnersOf(column)
      .slice(0, count)
      .map((other) => [column, other]),
  );
  const columns = [...new Set(tried.flat())];
  const places = new Map(columns.map((column, place) => [column, place]));
  const pairs = tried.map(([a, b]): SetPair => [places.get(a) ?? 0, places.get(b) ?? 0]);
  const informations: number[] = [];
  informantOf(context).informations(
    columns.map((column) => [column]),
    pairs,
    (at, { value }) => (informations[at] = value),
  );

  const kindOf = new Map(kinds.flatMap((kind) => kind.columns.map((name) => [name, kind])));
  const ties = upTo(pairs.length).filter((at) => informations[at] >= TIE_INFORMATION);
  for (const at of ties.sort((a, b) => informations[b] - informations[a])) {
    const [name, partner] = tried[at].map((column) => column.name);
    const [own, other] = [kindOf.get(name), kindOf.get(partner)];
    if (own?.columns.length !== 1 || !other) continue;
    own.columns = [];
    other.columns.push(name);
    other.doubtful.push(name);
    kindOf.set(name, other);
  }
  return kinds.filter((kind) => kind.columns.length > 0);
}

export function summarizeKinds(context: Context, partitions: number[][]): KindSummary[] {
  const kinds = consensusKinds(context, partitions).flatMap((kind) =>
    withoutIndependents(context, kind),
  );
  return withHiddenTies(context, kinds).sort((a, b) => b.columns.length - a.columns.length);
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
