import { quote } from "../../common/wording.js";
import { type FileReading } from "./reader.js";

/** A name without its case, spacing and punctuation between words. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, "");
}

/** Gives a name the spelling of the one expected column that differs from it only in its fold. */
function respell(names: string[], reading: FileReading): string[] {
  const present = new Set(names);
  const expected = new Set(reading.options.expectedColumns);
  const absent = new Map<string, string | undefined>();
  for (const name of expected) {
    if (!present.has(name))
      absent.set(foldName(name), absent.has(foldName(name)) ? undefined : name);
  }
  const changes: string[] = [];
  const respelled = names.map((name) => {
    const match = expected.has(name) || absent.size === 0 ? undefined : absent.get(foldName(name));
    if (match === undefined) return name;
    absent.delete(foldName(name));
    changes.push(`${quote(name)} as ${quote(match)}`);
    return match;
  });
  const more = changes.length > 1 ? `, and ${changes.length - 1} more likewise` : "";
  if (changes.length > 0) reading.note(`reading the column ${changes[0]}${more}.`);
  return respelled;
}

/** Distinct, non-empty names for a header. */
export function nameColumns(
  header: readonly (string | undefined)[],
  reading: FileReading,
): string[] {
  // pandas stores an unnamed index under this name.
  const written = header.map((name) =>
    name
      ?.trim()
      .normalize()
      .replace(/^__index_level_0__$/, "index"),
  );
  const reserved = new Set(written);
  const taken = new Map<string, number>();
  const changes: string[] = [];
  const names = written.map((name, column) => {
    const base = name || `column_${column + 1}`;
    let unique = base;
    let copy = taken.get(base) ?? 1;
    while (taken.has(unique) || (unique !== name && reserved.has(unique)))
      unique = `${base}_${++copy}`;
    taken.set(unique, 1).set(base, copy);
    if (name !== undefined && unique !== name) changes.push(quote(unique));
    return unique;
  });
  if (changes.length > 0) {
    const list = changes.slice(0, 5).join(", ") + (changes.length > 5 ? " and so on" : "");
    reading.note(`columns with no name, or a repeated one, are named ${list}.`);
  }
  return respell(names, reading);
}
