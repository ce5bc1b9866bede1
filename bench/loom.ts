import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Case, partFile, readRows } from "./case.js";
import { loom } from "./command.js";
import { intervalCoverage } from "./coverage.js";
import { scoreFilledFile } from "./fill-error.js";
import { timeStored } from "./query-speed.js";
import type { Measures } from "./result.js";

export interface LoomRun {
  name: string;
  family: string;
  /** For `loom run`. */
  flags: string[];
}

/** `seconds` of wall time on one thread, so that the budget is CPU time too. */
function budgetRun(seconds: number, samples: number): LoomRun {
  const flags = ["--time", `${seconds}s`, "--samples", String(samples), "--threads", "1"];
  return { name: `loom-${seconds}s`, family: "loom-budget", flags };
}

export const LOOM_RUNS: LoomRun[] = [
  { name: "loom", family: "loom", flags: [] },
  { name: "loom-independent", family: "loom-independent", flags: ["--independent"] },
  budgetRun(0.02, 1),
  budgetRun(0.1, 1),
  budgetRun(0.5, 1),
  budgetRun(2, 2),
  budgetRun(8, 4),
  budgetRun(30, 8),
];

/** The cost runs from the CSV to the samples: transform, ingest and infer, start-up included. */
export async function measureLoom(
  run: LoomRun,
  benchCase: Case,
  { seed, queries }: { seed: number; queries: boolean },
): Promise<Measures> {
  const { name, folder } = benchCase;
  const store = mkdtempSync(join(tmpdir(), "loom-bench-"));
  try {
    const table = [
      partFile(folder, "train"),
      "--name",
      name,
      "--schema",
      join(folder, "schema.csv"),
    ];
    const cost = loom(store, ["run", ...table, "--seed", String(seed), ...run.flags]);
    const [scores, filled] = [join(store, "scores.csv"), join(store, "filled.csv")];
    loom(store, ["logp", name, partFile(folder, "test"), "-o", scores]);
    loom(store, ["predict", name, partFile(folder, "masked"), "-o", filled]);
    const logps = readRows(scores).map((row) => Number(row.logp));
    const isDefault = run.flags.length === 0;
    return {
      ...cost,
      logp: logps.reduce((total, logp) => total + logp) / logps.length,
      fillError: scoreFilledFile(benchCase, filled),
      coverage: isDefault ? await intervalCoverage(store, benchCase) : undefined,
      queries: queries && isDefault ? await timeStored(store, benchCase) : undefined,
    };
  } finally {
    rmSync(store, { recursive: true, force: true });
  }
}
