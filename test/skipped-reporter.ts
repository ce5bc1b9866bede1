import { relative } from "node:path";
import type { Reporter, TestModule } from "vitest/node";
import { hasShared } from "./shared.js";

/** Ends a run by saying how many tests did not run, and in which files. */
export default class SkippedReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const skipped = modules
      .map(({ moduleId, children }) => ({
        file: relative("", moduleId),
        count: [...children.allTests("skipped")].length,
      }))
      .filter(({ count }) => count > 0);
    if (skipped.length === 0) return;
    const total = skipped.reduce((sum, { count }) => sum + count, 0);
    const reason = hasShared
      ? ""
      : " There is no ../shared, which those on reference material need.";
    console.log(`${total} tests in ${skipped.length} files were SKIPPED.${reason}`);
    for (const { file, count } of skipped) console.log(`  ${count} in ${file}`);
  }
}
