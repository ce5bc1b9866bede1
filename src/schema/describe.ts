import { whole } from "../common/wording.js";
import { spellDuration } from "../table/spelling/duration.js";
import { formatWithUnit } from "../table/spelling/unit.js";
import { Calendar } from "./calendar.js";
import type { CodebookColumn } from "./codebook/content.js";
import { type ColumnTransform, layersOf, type Transforms } from "./transforms.js";

const NAMES_SHOWN = 40;
const COLUMNS_NAMED = 5;

function listSome(items: readonly unknown[], most: number, separator = ", "): string {
  const more = items.length > most ? ` and ${whole(items.length - most)} more` : "";
  return items.slice(0, most).join(separator) + more;
}

/** In a remark's `"COLUMN=99"`, this stands for the column's name. */
export const THE_COLUMN = "COLUMN";

/** One sentence for all the columns of which the same is said. */
export function gatherRemarks(
  said: readonly (readonly [column: string, text: string])[],
): string[] {
  return Array.from(groupBy(said), ([text, columns]) => {
    const names = listSome(
      columns.map((name) => JSON.stringify(name)),
      COLUMNS_NAMED,
    );
    if (columns.length > 1) return `Each of the columns ${names}: ${text}`;
    return `Column ${names}: ${text.replaceAll(`"${THE_COLUMN}=`, () => `${names.slice(0, -1)}=`)}`;
  });
}

function groupBy(pairs: readonly (readonly [item: string, key: string])[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [item, key] of pairs) {
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** Why columns have their types, wherever that may surprise. */
export function explainSchema({ columns }: Transforms): string[] {
  const explained = columns.filter(({ remarks }) => remarks.length > 0);
  return gatherRemarks(
    explained.map(({ name, type, remarks }) => [name, `${type}. ${remarks.join(" ")}`]),
  );
}

/** A line for each type with its columns, and then the reasons. */
export function describeSchema(transforms: Transforms): string {
  const byType = groupBy(
    transforms.columns.map(({ name, type }) => [
      name.includes(",") ? JSON.stringify(name) : name,
      type,
    ]),
  );
  const width = Math.max(...Array.from(byType.keys(), (type) => type.length));
  const lines = Array.from(
    byType,
    ([type, names]) => `  ${type.padEnd(width)}  ${listSome(names, NAMES_SHOWN)}`,
  );
  return [...lines, ...explainSchema(transforms)].join("\n");
}

/** What a column holds, in a few words. */
export function describeValues(
  { coding }: ColumnTransform,
  { lower, upper, step, labels: words = [], codes = [] }: CodebookColumn,
): string {
  const labels = [...words, ...codes];
  const layer = coding && layersOf(coding).at(-1);
  const also = labels.length > 0 ? `; or ${listSome(labels, 2)}` : "";
  switch (layer?.form) {
    case "boolean":
      return layer.spellings.join(", ");
    case "levels":
      return (
        (layer.order
          ? listSome(
              layer.order.map((code) => layer.levels[code]),
              6,
              " < ",
            )
          : listSome(layer.levels, 3)) + also
      );
    case "words":
      return listSome(
        layer.words.map(({ word }) => word),
        3,
      );
    case "date": {
      const calendar = new Calendar(layer);
      const spell = (time: number): string =>
        calendar.spell({ time, offset: calendar.offsetAt(time) });
      return (layer.span ?? []).map(spell).join(" to ") + also;
    }
    case "number": {
      const { duration, unit } = layer;
      const spell = (x: number): string =>
        duration ? spellDuration(x, duration) : unit ? formatWithUnit(x, unit, String) : `${x}`;
      if (lower === upper && typeof lower === "number") return `always ${spell(lower)}${also}`;
      const limits = Object.entries({ from: lower, "up to": upper, "in steps of": step });
      return (
        limits
          .flatMap(([words, limit]) =>
            typeof limit === "number" ? `${words} ${spell(limit)}` : [],
          )
          .join(" ") + also
      );
    }
    default:
      return "";
  }
}
