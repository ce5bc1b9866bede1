import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { packageFile } from "../../src/common/node/package-file.js";
import type { Step } from "./markdown.js";

const MOST_SECONDS = 300;
const LINES_SHOWN = 20;

/** Makes `loom` and `loom-crosscat` reachable from every folder under `root`. */
export function installInto(root: string): void {
  mkdirSync(join(root, "node_modules/.bin"), { recursive: true });
  symlinkSync(packageFile("."), join(root, "node_modules/loom-crosscat"));
  symlinkSync(packageFile("dist/loom.js"), join(root, "node_modules/.bin/loom"));
}

/** Runs steps in one shell, so that `cd` and variables carry over. Returns what failed, if any did. */
export async function runSteps(
  root: string,
  folder: string,
  steps: Step[],
): Promise<string | undefined> {
  const script = steps.map(({ place, script }) => `echo; echo '@@ ${place}'\n${script}`).join("\n");
  const logPath = join(root, "output.txt");
  const log = openSync(logPath, "w");
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("LOOM_"));
  const PATH = join(root, "node_modules/.bin") + delimiter + process.env.PATH;
  const shell = spawn("bash", ["-e", "-o", "pipefail", "-c", script], {
    cwd: folder,
    env: { ...Object.fromEntries(inherited), PATH },
    stdio: ["ignore", log, log],
    detached: true,
    timeout: MOST_SECONDS * 1000,
  });
  const [status] = await once(shell, "exit");
  closeSync(log);
  try {
    // Its own process group, so this ends whatever the examples left in the background.
    if (shell.pid) process.kill(-shell.pid, "SIGTERM");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
  }
  if (status === 0) return undefined;
  const [place, ...output] = (readFileSync(logPath, "utf8").split("\n@@ ").at(-1) ?? "")
    .trimEnd()
    .split("\n");
  const fault = status === null ? `took over ${MOST_SECONDS} s` : `ended with status ${status}`;
  return [`${place} ${fault}`, ...output.slice(-LINES_SHOWN)].join("\n    ");
}
