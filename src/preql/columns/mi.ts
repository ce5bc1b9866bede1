import type { Information } from "../../model/predictive/types.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import { refuseListWithPairs, squareTable } from "../pairs.js";
import { Informant, linfoot } from "./informant.js";
import { informationsOf, informationTable } from "./symmetric.js";

type Form = Asked<"mi">["form"];

const share = (part: number, whole: number): number | null => (whole > 0 ? part / whole : null);

/** Each takes I, Ha, Hb and Hab; all are symmetric in a and b. */
const FORMS: Record<Form, (i: number, a: number, b: number, ab: number) => number | null> = {
  unnormed: (i) => i,
  normed: (i, a, b) => share(i, Math.min(a, b)),
  iqr: (i, _a, _b, ab) => share(i, ab),
  jaccard: (i, _a, _b, ab) => share(ab - i, ab),
  pearson: (i, a, b) => (a > 0 && b > 0 ? i / Math.sqrt(a * b) : null),
  linfoot,
  voi: (i, a, b) => a + b - 2 * i,
};

export const mi: Answerer<"mi"> = (context, { columns, pairs, form, ...setting }) => {
  refuseListWithPairs(columns, pairs);
  const informant = new Informant(context, setting);
  const asked = pairs?.flat() ?? columns ?? informant.unknownColumns();
  if (form !== "unnormed" && form !== "linfoot")
    informant.warnOfUnits(`The ${form} form`, asked, "The linfoot form does not.");
  const measure = ({ value, first, second, joint }: Information): number | null =>
    FORMS[form](value, first.value, second.value, joint.value);

  // A column's information with itself is its entropy.
  const alone = pairs?.filter(([a, b]) => a === b).map(([column]) => column) ?? asked;
  const ownCells = (): Map<ColumnCodec, Value[]> =>
    new Map(
      informant.entropies(alone.map((column) => [column])).map((entropy, at) => {
        const own = { ...entropy, first: entropy, second: entropy, joint: entropy };
        return [alone[at], [form === "linfoot" ? 1 : measure(own), entropy.standardError]];
      }),
    );
  if (!pairs) {
    const between = informationTable(informant, asked, asked, measure);
    const own = ownCells();
    const cellOf = (a: ColumnCodec, b: ColumnCodec): Value =>
      (a === b ? own.get(a)?.[0] : between(a, b)) ?? null;
    return squareTable(asked, ({ name }) => name, cellOf);
  }
  const between = informationsOf(informant, pairs, (each) => [measure(each), each.standardError]);
  const own = ownCells();
  return { rows: pairs.map(([a, b]) => [a.name, b.name, ...(between(a, b) ?? own.get(a) ?? [])]) };
};
