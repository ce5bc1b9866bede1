import { Random } from "../../src/model/random.js";
import { buildModel } from "../preql/built-model.js";

/** Both a column's name and, with a number, a level and an id. It must stay text everywhere. */
export const MARKUP = `<img src=x onerror="alert('&')"></title></svg>`;
export const ODD_ID = `${MARKUP}7`;
const ROW_COUNT = 60;

/** Small and large birds, with a mark that has nothing to do with size, one typo and one gap. */
export function buildBirds(sampleCount = 2) {
  const random = new Random(1);
  const rows = Array.from({ length: ROW_COUNT }, (_, row) => {
    const isLarge = row % 2 === 0;
    return {
      id: row === 7 ? ODD_ID : `b${row}`,
      size: isLarge ? "large" : "small",
      [MARKUP]: `${MARKUP}${row % 3}`,
      mass: row === 7 ? 50 : Math.round((isLarge ? 50 : 20) + 2 * random.normal()),
      ["__proto__"]: row % 3 === 0 ? "yes" : "no",
      wing: row === 4 ? "" : ((isLarge ? 9 : 4) + 0.5 * random.normal()).toFixed(1),
    };
  });
  const types = {
    id: "id",
    size: "categorical",
    [MARKUP]: "categorical",
    mass: "real",
    ["__proto__"]: "boolean",
    wing: "real",
  };
  const groupsBy = (count: number) => rows.map((_, row) => row % count);
  const kinds = [{ groups: groupsBy(2) }, { columns: [MARKUP, "__proto__"], groups: groupsBy(3) }];
  return buildModel(rows, { columns: types }, Array(sampleCount).fill(kinds));
}
