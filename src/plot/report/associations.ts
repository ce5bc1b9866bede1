import { max } from "d3-array";
import type { FeatureRow } from "../../model/feature-table.js";
import { facetsOf, GAP } from "../../preql/compare/facets.js";
import type { Context } from "../../preql/context.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { AssociationPairs } from "../figure.js";

/** Over fewer rows than this, an association is mostly noise. */
const LEAST_ROWS = 20;

/**
 * Cramér's V with the bias correction of Bergsma (2013), over the rows where both codes are there.
 * Undefined where there are too few, or where either is constant.
 */
export function cramersV(first: Int8Array, second: Int8Array): number | undefined {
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

/** Both are measured on rows alone, so that the model does not judge itself. */
export function associationsOf(
  context: Context,
  columns: readonly ColumnCodec[],
  real: FeatureRow[],
  simulated: FeatureRow[],
): AssociationPairs["pairs"] {
  const coded = columns.map((column) => {
    // Of a text, its commonest word.
    const [{ bins, pooledCount }] = facetsOf(context.codec, column, [real, simulated]);
    const [inReal, inSimulated] = bins.map((own) =>
      own.map((bin) => Math.min(bin, pooledCount - 1)),
    );
    return { name: column.name, real: inReal, simulated: inSimulated };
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
