import { sort } from "d3-array";
import type { Heatmap } from "./figure.js";

/** A share of the strongest link, below which another is not worth listing. */
const WEAKEST = 0.25;

export interface Link {
  names: [string, string];
  value: number;
}

/** The darkest cells of a heat map. No name comes more than `repeats` times, or one knot would fill the list. */
export function strongestLinks({ names, values }: Heatmap, count: number, repeats = 3): Link[] {
  const links = values.flatMap((row, a) =>
    row.slice(0, a).map((value, b): Link => ({ names: [names[b], names[a]], value: value ?? 0 })),
  );
  const chosen: Link[] = [];
  const hasRoom = (name: string): boolean =>
    chosen.filter((link) => link.names.includes(name)).length < repeats;
  for (const link of sort(links, ({ value }) => -value)) {
    if (chosen.length === count || link.value <= WEAKEST * (chosen[0]?.value ?? 0)) break;
    if (link.names.every(hasRoom)) chosen.push(link);
  }
  return chosen;
}
