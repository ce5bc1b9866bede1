import { createHash } from "node:crypto";
import { arch, cpus, platform } from "node:os";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Holds the peers' virtual environment and results, and the cases made from registry packages. */
export const CACHE = resolve(
  process.env.LOOM_BENCH_CACHE ?? fileURLToPath(new URL(".cache", import.meta.url)),
);

export const MACHINE = `${cpus()[0].model.trim()}, ${cpus().length} cores, ${platform()} ${arch()}`;

export const MACHINE_KEY = createHash("sha256").update(MACHINE).digest("hex").slice(0, 8);
