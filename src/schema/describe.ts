import { whole } from "../common/wording.js";
import { formatDate } from "../table/spelling/date.js";
import type { CodebookColumn } from "./codebook/content.js";
import { type ColumnTransform, layersOf, type Transforms } from "./transforms.js";

const NAMES_SHOWN = 40;
const COLUMNS_NAMED = 5;

function listSome(items: readonly unknown[], most: number, separator = ", "): string {
  const more = items.length > most ? ` and ${whole(items.length - most)} more` : "";
  return items.slice(0, most).join(separator) + more;
}

/** One sentence for all the columns of which the same is said. */
export function gatherRemarks(
  said: readonly (readonly [column: string, text: string])[],
): string[] {
  return Array.from(groupBy(said), ([text, columns]) => {
    const names = listSome(
      columns.map((name) => JSON.stringify(name)),
      COLUMNS_NAMED,
    );
    return `${columns.length > 1 ? "Each of the columns" : "Column"} ${names}: ${text}`;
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
  { lower, upper, step, labels = [] }: CodebookColumn,
): string {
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
    case "date":
      return (
        (layer.span ?? []).map((instant) => formatDate(instant, layer.style)).join(" to ") + also
      );
    case "number": {
      if (lower === upper && typeof lower === "number") return `always ${lower}${also}`;
      const limits = Object.entries({ from: lower, "up to": upper, "in steps of": step });
      return (
        limits
          .flatMap(([words, limit]) => (typeof limit === "number" ? `${words} ${limit}` : []))
          .join(" ") + also
      );
    }
    default:
      return "";
  }
}
