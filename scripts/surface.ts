// Adds what is new in the public surface to its listing, and refuses to take anything out:
//   npx tsx scripts/surface.ts
import { readFileSync, writeFileSync } from "node:fs";
import { currentListing, LISTING_PATH, missingFrom } from "./surface/listing.js";

const promised = readFileSync(LISTING_PATH, "utf8");
const current = currentListing();
const lost = missingFrom(promised, current);
if (lost.length > 0) {
  console.error(`These are promised to users, and gone:\n${lost.join("\n")}`);
  process.exitCode = 1;
} else {
  writeFileSync(LISTING_PATH, current);
  console.log(`Names added: ${missingFrom(current, promised).length}.`);
}
