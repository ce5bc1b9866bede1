import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Reference material that may lie beside the checkout. Tests that need it skip without it. */
export const sharedPath = (path = "") =>
  fileURLToPath(new URL(`../../shared/${path}`, import.meta.url));

export const hasShared = existsSync(sharedPath("loom-store"));
