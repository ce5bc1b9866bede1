import { type ChildProcess, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "csv-parse/sync";
import glob from "fast-glob";
import { afterAll, beforeAll } from "vitest";
import { packageFile } from "../../../src/common/node/package-file.js";
import { examplePath } from "../../../src/tasks/examples.js";
import { transform } from "../../../src/tasks/ingest/transform.js";

export const NAME = "birds";

/** A sixth of the penguins, in four columns: enough for kinds and groups, and quick to fit. */
export const ROWS = parse<Record<string, string>>(readFileSync(examplePath("penguins")), {
  columns: true,
})
  .filter((_, row) => row % 6 === 3)
  .map(({ species, island, body_mass_g, sex }) => ({ species, island, body_mass_g, sex }));

/** Gives a maker of stores, each holding ROWS, ingested under NAME and no samples. */
export function useStores(): () => string {
  const root = mkdtempSync(join(tmpdir(), "loom-infer-"));
  const template = join(root, "template");
  beforeAll(() => transform({ name: NAME, rows: ROWS, store: template }));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => {
    const store = mkdtempSync(join(root, "store-"));
    cpSync(template, store, { recursive: true });
    return store;
  };
}

export const samplePath = (store: string, sample: number, file = "") =>
  join(store, NAME, `samples/sample.${sample}`, file);

/** A hash of each sample file that must not depend on the clock, by its path. */
export function hashes(store: string, pattern = "*"): Record<string, string> {
  const cwd = join(store, NAME, "samples");
  const files = glob.sync(`sample.${pattern}/**`, { cwd, dot: true, ignore: ["*/infer_log.pbs"] });
  const hashOf = (file: string) =>
    createHash("sha1")
      .update(readFileSync(join(cwd, file)))
      .digest("hex");
  return Object.fromEntries(files.map((file) => [file, hashOf(file)]));
}

export interface Running {
  child: ChildProcess;
  output: { stdout: string; stderr: string };
  status: Promise<number | null>;
}

/** Starts the built program. `setup` is a shell command to run before it, such as a ulimit. */
export function start(
  store: string,
  words: string[],
  { setup = ":", env = {}, cwd = store } = {},
): Running {
  const program = [process.execPath, packageFile("dist/loom.js"), ...words];
  const child = spawn("sh", ["-c", `${setup}; exec "$@"`, "sh", ...program], {
    cwd,
    env: { ...process.env, LOOM_STORE: store, LOOM_VERBOSITY: "1", ...env },
    timeout: 100_000,
    killSignal: "SIGKILL",
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  return { child, output, status: once(child, "close").then(([status]) => status) };
}

export async function until(condition: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(5)) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for ${condition}`);
  }
}
