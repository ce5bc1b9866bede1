// What pandas and Polars record of a table beside its values.
import { type Field, Type } from "@uwdata/flechette";
import * as v from "valibot";
import type { DeclaredColumn } from "../table.js";

const Range = v.object({
  name: v.unknown(),
  start: v.number(),
  stop: v.number(),
  step: v.number(),
});
const PandasMetadata = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    index_columns: v.array(v.union([v.string(), Range])),
    column_indexes: v.optional(v.array(v.unknown()), []),
  }),
);

export class PandasFrame {
  /** A named index of evenly rising numbers, which pandas stores as its ends alone. */
  readonly range?: [name: string, values: Float64Array];
  private readonly hasLevels: boolean;

  /** `text` is the file's "pandas" entry. Other programs pass it on stale, with other rows. */
  constructor(text: string | undefined, rowCount: number) {
    const { success, output } = v.safeParse(PandasMetadata, text);
    this.hasLevels = success && output.column_indexes.length > 1;
    const index = success ? output.index_columns[0] : undefined;
    if (typeof index !== "object" || index.name === null) return;
    const { name, start, stop, step } = index;
    if (Math.ceil((stop - start) / step) !== rowCount) return;
    this.range = [
      String(name),
      Float64Array.from({ length: rowCount }, (_, row) => start + row * step),
    ];
  }

  /** Names of several levels are stored as Python prints them: `('2022', 'Units')`. */
  nameOf(stored: string): string {
    if (!this.hasLevels || !/^\(.*\)$/.test(stored)) return stored;
    const parts = stored.matchAll(/'([^']*)'|"([^"]*)"|([^\s(),]+)/g);
    return Array.from(parts, ([, ...part]) => part.join(""))
      .join(" ")
      .trim();
  }
}

/** Polars lists an Enum's levels as `3;low4;high`, each after its length in bytes. */
export function enumLevels({ metadata }: Field): string[] | undefined {
  const list = metadata?.get("_PL_ENUM_VALUES2") ?? metadata?.get("_PL_ENUM_VALUES");
  if (list === undefined) return undefined;
  const bytes = new TextEncoder().encode(list);
  const text = (start: number, end: number): string =>
    new TextDecoder().decode(bytes.slice(start, end));
  const levels: string[] = [];
  for (let at = 0, start; (start = bytes.indexOf(0x3b, at) + 1) > 0; levels.push(text(start, at)))
    at = start + Math.abs(Number(text(at, start - 1)) || 0);
  return levels;
}

/** A dictionary is how Arrow holds a category. `levels` are its entries, where they are known. */
export function declaredBy({ type }: Field, levels?: string[]): DeclaredColumn | undefined {
  if ([Type.Utf8, Type.LargeUtf8, Type.Utf8View].some((id) => id === type.typeId))
    return { type: "text" };
  if (type.typeId !== Type.Dictionary) return undefined;
  return type.ordered ? { type: "ordinal", levels } : { type: "categorical" };
}
