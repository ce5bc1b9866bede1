import { readFileSync } from "node:fs";
import glob from "fast-glob";
import { defineConfig } from "vitest/config";

// Loading and compiling the source anew for each file would take a third of the run. So only the
// files that mock or stub something get a process of their own.
const files = glob.sync("test/**/*.test.ts", { cwd: import.meta.dirname });
const mocks = (file: string): boolean =>
  /\bvi\.|process\.exitCode/.test(readFileSync(new URL(file, import.meta.url), "utf8"));

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "isolated", include: files.filter(mocks) } },
      {
        extends: true,
        test: { name: "shared", include: files.filter((file) => !mocks(file)), isolate: false },
      },
    ],
    reporters: ["default", "./test/skipped-reporter.ts"],
    // The default spares a core, which on two cores runs the files one at a time.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
