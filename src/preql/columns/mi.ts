import type { Information } from "../../model/predictive/types.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import { refuseListWithPairs, squareTable } from "../pairs.js";
import { Informant, linfoot } from "./informant.js";
import { allPairs, informationTable } from "./symmetric.js";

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
  const square = columns ?? informant.unknownColumns();
  const asked = pairs ?? allPairs(square, square);
  if (form !== "unnormed" && form !== "linfoot") {
    informant.warnOfUnits(`The ${form} form`, asked.flat(), "The linfoot form does not.");
  }

  const between = informationTable(informant, asked);
  const alone = asked.filter(([a, b]) => a === b).map(([column]) => column);
  const entropies = informant.entropies(alone.map((column) => [column]));
  const informationOf = (a: ColumnCodec, b: ColumnCodec): Information => {
    const own = (): Information => {
      const entropy = entropies[alone.indexOf(a)];
      return { ...entropy, first: entropy, second: entropy, joint: entropy };
    };
    return between(a, b) ?? own();
  };
  const measure = (a: ColumnCodec, b: ColumnCodec): number | null => {
    if (a === b && form === "linfoot") return 1;
    const { value, first, second, joint } = informationOf(a, b);
    return FORMS[form](value, first.value, second.value, joint.value);
  };
  if (!pairs) return squareTable(square, ({ name }) => name, measure);
  return {
    rows: pairs.map(([a, b]) => [a.name, b.name, measure(a, b), informationOf(a, b).standardError]),
  };
};
