import { bisectLeft, max, mode, quantileSorted, sort } from "d3-array";
import type { FeatureRow } from "../../model/feature-table.js";
import type { Context } from "../../preql/context.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { AssociationPairs } from "../figure.js";
import { Binning } from "../figures/binning.js";
import { readerOf } from "../../preql/compare/rows.js";
import { spreadOfRows } from "../figures/spread.js";

const CUTS = [0.2, 0.4, 0.6, 0.8];
const LEVELS = { labels: 8, bins: 1 };
const GAP = -1;
/** Over fewer rows than this, an association is mostly noise. */
const LEAST_ROWS = 20;

/**
 * Cramér's V with the bias correction of Bergsma (2013), over the rows where both codes are there.
 * Undefined where there are too few, or where either is constant.
 */
export function cramersV(first: Int32Array, second: Int32Array): number | undefined {
  const [height, width] = [first, second].map((codes) => (max(codes) ?? 0) + 1);
  const counts = new Float64Array(height * width);
  const [downs, acrosses] = [new Float64Array(height), new Float64Array(width)];
  let total = 0;
  for (let row = 0; row < first.length; row++) {
    if (first[row] === GAP || second[row] === GAP) continue;
    counts[first[row] * width + second[row]]++;
    downs[first[row]]++;
    acrosses[second[row]]++;
    total++;
  }
  const [a, b] = [downs, acrosses].map((margin) => margin.filter(Boolean).length - 1);
  if (total < LEAST_ROWS || a < 1 || b < 1) return undefined;
  const phiSquared = counts.reduce(
    (sum, count, at) =>
      sum + (count && count ** 2 / (downs[Math.floor(at / width)] * acrosses[at % width])),
    -1,
  );
  const freedom = Math.min(...[a, b].map((each) => each - each ** 2 / (total - 1)));
  return Math.sqrt(Math.min(Math.max(phiSquared - (a * b) / (total - 1), 0) / freedom, 1));
}

/** Numbers by their fifth of the real ones, levels as they are, and a text by its commonest word. */
function coderOf(
  context: Context,
  column: ColumnCodec,
  real: FeatureRow[],
): (row: FeatureRow) => number {
  const read = readerOf(context, column);
  const readings = real.map(read);
  if (column.target().words) {
    const words = readings.flatMap((each) => each?.values ?? []);
    const word = words.length > 0 ? mode(words as number[]) : null;
    return (row) => Number(read(row)?.values.includes(word) ?? GAP);
  }
  const numbers = sort(readings.flatMap((each) => each?.number ?? []));
  const cuts = CUTS.map((share) => quantileSorted(numbers, share) ?? 0);
  const binning = new Binning(context, column, [spreadOfRows(context, column, real)], LEVELS);
  return (row) => {
    const { number, values = [] } = read(row) ?? {};
    if (number !== undefined) return LEVELS.labels + bisectLeft(cuts, number);
    return binning.placesOf(values)[0] ?? GAP;
  };
}

/** Both are measured on rows alone, so that the model does not judge itself. */
export function associationsOf(
  context: Context,
  columns: readonly ColumnCodec[],
  real: FeatureRow[],
  simulated: FeatureRow[],
): AssociationPairs["pairs"] {
  const coded = columns.map((column) => {
    const code = coderOf(context, column, real);
    return {
      name: column.name,
      real: Int32Array.from(real, code),
      simulated: Int32Array.from(simulated, code),
    };
  });
  return coded.flatMap((second, at) =>
    coded.slice(0, at).flatMap((first) => {
      const inReal = cramersV(first.real, second.real);
      if (inReal === undefined) return [];
      const names = `${first.name} and ${second.name}`;
      return { names, real: inReal, simulated: cramersV(first.simulated, second.simulated) ?? 0 };
    }),
  );
}
