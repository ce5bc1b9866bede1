import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CACHE } from "../cache.js";

const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

const REQUIREMENTS = readFileSync(here("requirements.txt"), "utf8");
const ONE_THREAD = {
  RAYON_NUM_THREADS: "1",
  POLARS_MAX_THREADS: "1",
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
};

/** A package's name with its pinned version, such as pylace-0.10.1. */
export function release(name: string): string {
  const pin = REQUIREMENTS.split("\n").find((line) => line.startsWith(`${name}==`));
  if (!pin) throw new Error(`requirements.txt does not pin ${name}.`);
  return pin.replace("==", "-");
}

/** The virtual environment's interpreter. The environment is made on first use. */
function interpreter(): string {
  const environment = join(CACHE, "venv");
  const python = join(environment, "bin", "python");
  const installed = join(environment, "requirements.txt");
  if (!existsSync(installed) || readFileSync(installed, "utf8") !== REQUIREMENTS) {
    console.error(`Installing the peers in ${environment}`);
    execFileSync("python3", ["-m", "venv", environment]);
    execFileSync(python, ["-m", "pip", "install", "--quiet", "-r", here("requirements.txt")]);
    writeFileSync(installed, REQUIREMENTS);
  }
  return python;
}

/** Runs a script of this folder on one thread. What it prints goes to `output`. */
export function runPython(
  script: string,
  args: string[],
  output: NodeJS.WriteStream = process.stderr,
): void {
  execFileSync(interpreter(), ["-B", here(script), ...args], {
    env: { ...process.env, ...ONE_THREAD },
    stdio: ["ignore", output, process.stderr],
  });
}
