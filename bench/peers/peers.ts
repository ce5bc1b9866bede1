import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CACHE, MACHINE_KEY } from "../cache.js";
import type { Case } from "../case.js";
import { scoreFilledFile } from "../fill-error.js";
import { addCosts, type Measures } from "../result.js";
import { release, runPython } from "./python.js";

export interface PeerRun {
  name: string;
  family: string;
  /** Rough CPU time for a cell, relative to the other runs, so that the quick ones can go first. */
  expense: number;
  package: string;
  script: string;
  flags: string[];
  /** The run whose chains this one carries on. */
  continues?: PeerRun;
}

function laceRuns(family: string, expense: number, moves: string[]): PeerRun[] {
  const stage = (from: number, to: number, continues?: PeerRun): PeerRun => ({
    name: `${family}-${to}`,
    family,
    expense: (expense * (to - from)) / 200,
    package: "pylace",
    script: "run_lace.py",
    flags: [...moves, "--iterations", String(to - from)],
    continues,
  });
  const short = stage(0, 200);
  return [short, stage(200, 1000, short)];
}

export const PEER_RUNS: PeerRun[] = [
  ...laceRuns("lace", 1, []),
  ...laceRuns("lace-sams", 5, ["--moves", "sams"]),
  {
    name: "missforest",
    family: "missforest",
    expense: 18,
    package: "scikit-learn",
    script: "run_missforest.py",
    flags: [],
  },
];

function folderOf(run: PeerRun, { name, digest }: Case): string {
  return join(CACHE, "peers", MACHINE_KEY, release(run.package), `${name}-${digest}`, run.name);
}

const readMeasures = (file: string): Measures => JSON.parse(readFileSync(file, "utf8"));

export function cachedPeer(run: PeerRun, benchCase: Case): Measures | undefined {
  const file = join(folderOf(run, benchCase), "result.json");
  return existsSync(file) ? readMeasures(file) : undefined;
}

export function measurePeer(run: PeerRun, benchCase: Case): Measures {
  const cached = cachedPeer(run, benchCase);
  if (cached) return cached;
  const earlier = run.continues && measurePeer(run.continues, benchCase);
  const resume = run.continues ? ["--resume", folderOf(run.continues, benchCase)] : [];

  // Renamed once complete, so that an interrupted run leaves nothing that looks like a result.
  const folder = folderOf(run, benchCase);
  const partial = `${folder}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  runPython(run.script, [benchCase.folder, partial, ...run.flags, ...resume]);
  const measured = readMeasures(join(partial, "measures.json"));
  const measures = {
    ...measured,
    ...(earlier && addCosts(earlier, measured)),
    fillError: scoreFilledFile(benchCase, join(partial, "filled.csv")),
  };
  writeFileSync(join(partial, "result.json"), JSON.stringify(measures));
  renameSync(partial, folder);
  return measures;
}
