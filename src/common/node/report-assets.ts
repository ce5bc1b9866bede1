import { readFileSync } from "node:fs";
import { packageFile } from "./package-file.js";
import { packageVersion } from "./version.js";

/** What the HTML report takes from the installed package. */
export function reportAssets(): { style: string; version: string } {
  const style = readFileSync(packageFile("dist/browser/report.css"), "utf8");
  return { style, version: packageVersion() };
}
