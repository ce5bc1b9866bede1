import { isCount } from "../../model/feature.js";
import { layersOf, type Transforms } from "../../schema/transforms.js";
import type { OutputCell, OutputTable } from "../../table/disk/write.js";
import { parseDate } from "../../table/spelling/date.js";

type Converter = (cell: OutputCell) => OutputCell;

function converterOf({ columns, features }: Transforms, name: string): Converter | undefined {
  const coding = columns.find((column) => column.name === name)?.coding;
  const layers = coding ? layersOf(coding) : [];
  const layer = layers.some(({ form }) => form === "mixed") ? undefined : layers.at(-1);
  // A timestamp would lose the offset, so local times stay text.
  if (layer?.form === "date" && !layer.style.timeOnly && !layer.style.zone) {
    return (cell) => {
      const instant = typeof cell === "string" ? parseDate(cell, layer.style) : NaN;
      return Number.isNaN(instant) ? cell : new Date(instant);
    };
  }
  if (layer?.form !== "number" || layer.scale || layer.strays) return undefined;
  const feature = features.find((each) => each.name === layer.feature);
  const step = feature && isCount(feature) ? 1 : (layer.step ?? feature?.step);
  if (!Number.isInteger(step)) return undefined;
  return (cell) => (Number.isSafeInteger(cell) ? BigInt(cell as number) : cell);
}

/** Gives the user's dates and whole numbers the types that Parquet and Arrow have for them. */
export function withTypedCells(table: OutputTable, transforms: Transforms): OutputTable {
  const converters = table.columns.map((name) => converterOf(transforms, name));
  async function* batches(): AsyncIterable<OutputCell[][]> {
    for await (const rows of table.batches)
      yield rows.map((row) => row.map((cell, column) => converters[column]?.(cell) ?? cell));
  }
  return { columns: table.columns, batches: batches() };
}
