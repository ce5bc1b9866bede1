import { spawnSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type * as Loom from "../src/index.js";
import type { Cost } from "./result.js";

export const PROGRAM = fileURLToPath(new URL("../dist/loom.js", import.meta.url));
const LIBRARY = new URL("../dist/index.js", import.meta.url).href;
const REPORT_USAGE = new URL("report-usage.js", import.meta.url).href;

/** The built library, whose workers and kernels lie beside it. */
export function loadLibrary(): Promise<typeof Loom> {
  return import(LIBRARY);
}

/** Runs the built program, as a user would, with the file `input` as its stdin. */
export function loom(store: string, args: string[], input?: string): Cost {
  const stdin = input === undefined ? "ignore" : openSync(input, "r");
  const start = performance.now();
  const child = spawnSync(process.execPath, ["--import", REPORT_USAGE, PROGRAM, ...args], {
    env: { ...process.env, LOOM_STORE: store, LOOM_VERBOSITY: "0" },
    stdio: [stdin, "ignore", "inherit", "pipe"],
  });
  const wallSeconds = (performance.now() - start) / 1000;
  if (stdin !== "ignore") closeSync(stdin);
  if (child.status !== 0) throw new Error(`loom ${args.join(" ")} failed.`);
  const usage: NodeJS.ResourceUsage = JSON.parse(String(child.output[3]));
  return {
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    wallSeconds,
    peakBytes: usage.maxRSS * 1024,
  };
}
