// A category is often written as several booleans, of which a row has at most one. A tree could link
// only some of their pairs, and no other feature to all of them, so they become one variable.
import { isBoolean } from "../../../model/feature.js";
import type { ChainState } from "../../state.js";
import { TUNING } from "../../tuning.js";

/** The small sets among these features that are never true together, though chance would have them so. */
export function findDummies(
  { features, cells, dependence, meter }: ChainState,
  featureIds: number[],
): number[][] {
  const { most, leastExpected } = TUNING.trees.dummies;
  const { rowCount } = dependence;
  const flags = featureIds
    .filter((id) => isBoolean(features[id]) && cells.gapless.has(id))
    .map((id) => ({
      id,
      rows: [...cells.codes[id].subarray(0, rowCount).keys()].filter((row) => cells.codes[id][row]),
    }));
  type Flag = (typeof flags)[number];
  const exclude = (one: Flag, other: Flag): boolean => {
    const codes = cells.codes[other.id];
    return (
      one.rows.length * other.rows.length >= leastExpected * rowCount &&
      one.rows.every((row) => codes[row] === 0)
    );
  };
  const sets: Flag[][] = [];
  const reach = TUNING.trees.partners.reach(flags.length);
  for (const flag of flags) {
    const set = sets
      .slice(-reach)
      .find((own) => own.length < most && own.every((other) => exclude(flag, other)));
    if (set) set.push(flag);
    else sets.push([flag]);
    meter.scan(rowCount);
  }
  // Two are served as well by a link.
  return sets.filter(({ length }) => length > 2).map((set) => set.map(({ id }) => id));
}
