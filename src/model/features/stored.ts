import type { Warp } from "#wire";
import type { Feature } from "../feature.js";
import type { WarpShape } from "../warp.js";

/** How a feature model lies in model.pb (`Shared`) and in the group files (`Stats`). */
export interface StoredForm<Own, Shared, Stats> {
  shared(component: Own, groupCount: number): Shared;
  stats(component: Own, group: number, groupCount: number): Stats;
  /** Undefined when the messages do not fit the features. A block or a tree is given its first member. */
  read(
    shared: Shared,
    groups: Stats[],
    featureId: number,
    features: readonly Feature[],
  ): Own | undefined;
}

export function gather<Item>(items: readonly Item[], pick: (item: Item) => number): Float64Array {
  const values = new Float64Array(items.length);
  for (let i = 0; i < items.length; i++) values[i] = pick(items[i]);
  return values;
}

export function warpMessage({ knots, values, slopes, ...rest }: WarpShape): Warp {
  return { ...rest, knots: [...knots], values: [...values], slopes: [...slopes] };
}

export function warpShape(message: Warp): WarpShape {
  const [knots, values, slopes] = [message.knots, message.values, message.slopes].map((list) =>
    Float64Array.from(list),
  );
  return { ...message, knots, values, slopes };
}
