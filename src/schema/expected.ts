import type { OpenOptions } from "../table/read/reader.js";
import { layersOf, type Transforms } from "./transforms.js";

/** Options for `openTable`, so that a later file is read into the spelling of the model's rows. */
export function expectedOf({
  columns,
}: Transforms): Pick<OpenOptions, "expectedColumns" | "expectedSpellings"> {
  const spellings = columns.flatMap(({ name, coding }) => {
    const layer = coding && layersOf(coding).at(-1);
    const spelling =
      layer?.form === "number"
        ? { decimal: layer.decimal }
        : layer?.form === "date" && { order: layer.style.order, zone: layer.style.zone };
    return spelling ? [[name, spelling] as const] : [];
  });
  return {
    expectedColumns: columns.map(({ name }) => name),
    expectedSpellings: new Map(spellings),
  };
}
