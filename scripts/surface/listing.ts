import { fileURLToPath } from "node:url";
import { librarySurface } from "./library.js";
import {
  commandSurface,
  environmentSurface,
  messageSurface,
  pythonSurface,
  questionSurface,
  routeSurface,
} from "./program.js";

export const LISTING_PATH = fileURLToPath(
  new URL("../../test/fixtures/surface.txt", import.meta.url),
);

/** One line of the listing: a subject, and the names that are promised of it. */
export type Entry = [subject: string, names: string[]];

/** The listing of the product as it is now. */
export function currentListing(): string {
  const subjects = new Map<string, string[]>();
  for (const surface of [
    librarySurface,
    commandSurface,
    questionSurface,
    routeSurface,
    environmentSurface,
    pythonSurface,
    messageSurface,
  ]) {
    for (const [subject, names] of surface())
      if (names.length > 0) subjects.set(subject, [...(subjects.get(subject) ?? []), ...names]);
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  return [...subjects]
    .map(([subject, names]) => `${subject}: ${[...new Set(names)].sort(compare).join(" ")}\n`)
    .join("");
}

function promisesOf(listing: string): string[] {
  return listing.split(/\r?\n/).flatMap((line) => {
    const [subject, names] = line.split(": ");
    return names?.split(" ").map((name) => `${subject}: ${name}`) ?? [];
  });
}

/** What the first listing has and the second lacks. */
export function missingFrom(first: string, second: string): string[] {
  const present = new Set(promisesOf(second));
  return promisesOf(first).filter((promise) => !present.has(promise));
}
