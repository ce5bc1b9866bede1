import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { REFERENCE_PATH, updatedReference } from "../../scripts/reference.js";

it("docs/questions.md is up to date (npx tsx scripts/reference.ts rewrites it)", async () => {
  const page = readFileSync(REFERENCE_PATH, "utf8");
  expect(page).toBe(await updatedReference(page));
});
