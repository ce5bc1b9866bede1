import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { packageFile } from "../../src/common/package-file.js";

test("the command starts from the bytecode that the build kept", () => {
  const launcher = JSON.stringify(pathToFileURL(packageFile("dist/loom.js")));
  const probe = `import(${launcher}).then(({ script }) => console.log(script.cachedDataRejected))`;
  const output = execFileSync(process.execPath, ["-e", probe, "loom", "--version"]).toString();
  expect(output.split("\n")).toContain("false");
});
