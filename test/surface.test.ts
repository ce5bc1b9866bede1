import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { currentListing, LISTING_PATH, missingFrom } from "../scripts/surface/listing.js";

it("keeps every export, command, flag, result column, route and stored field", () => {
  const promised = readFileSync(LISTING_PATH, "utf8");
  expect(promised).toMatch(/^loom infer: .*--samples/m);
  expect(missingFrom(promised, currentListing())).toEqual([]);
});

it("tells a lost name or subject from a new one", () => {
  const before = "loom cat: --json --type\nloom list: -o\n";
  const after = "loom cat: --json --new\nloom run: -o\n";
  expect(missingFrom(before, after)).toEqual(["loom cat: --type", "loom list: -o"]);
});
