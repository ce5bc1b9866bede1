import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { CACHE, MACHINE } from "./cache.js";
import { Lab } from "./scale/lab.js";
import { type Figure, MEASURES } from "./scale/measures.js";

const NAMES = Object.keys(MEASURES) as (keyof typeof MEASURES)[];

const options = await yargs(hideBin(process.argv))
  .scriptName("npm run bench:scale --")
  .usage("$0\n\nMeasures loom's commands on tables from `loom generate`, up to 10^8 cells.")
  .options({
    size: { type: "number", default: 1, describe: "Shrinks the tables; targets are judged at 1" },
    only: { type: "string", array: true, choices: NAMES, describe: "Only these measures" },
    seed: { type: "number", default: 1, describe: "For the tables and the fits" },
    output: { type: "string", default: join(CACHE, "report"), describe: "Folder for the report" },
  })
  .check(({ size }) => size >= 0.01 || "--size must be 0.01 or more.")
  .strict()
  .version(false)
  .parse();

function lineOf({ what, value, unit, target, note = "" }: Figure): string {
  const spell = (x: number): string => x.toLocaleString("en", { maximumSignificantDigits: 3 });
  const isMet = target && ("most" in target ? value <= target.most : value >= target.least);
  const goal =
    target && ("most" in target ? `≤ ${spell(target.most)}` : `≥ ${spell(target.least)}`);
  const verdict = target && options.size === 1 ? (isMet ? "met" : "**missed**") : "";
  return `| ${[what, `${spell(value)} ${unit}`, goal ?? "", verdict, note].join(" | ")} |`;
}

function reportOf(figures: Figure[]): string {
  const head = "| measure | result | target | verdict | detail |\n| --- | --: | --- | --- | --- |";
  return `${MACHINE}; size ${options.size}\n\n${[head, ...figures.map(lineOf)].join("\n")}\n`;
}

const lab = new Lab(mkdtempSync(join(tmpdir(), "loom-scale-")), options.seed);
const figures: Figure[] = [];
try {
  mkdirSync(options.output, { recursive: true });
  for (const name of NAMES.filter((each) => options.only?.includes(each) ?? true)) {
    figures.push(...MEASURES[name](lab, (count) => Math.round(count * options.size)));
    // Rewritten each time, so that an interrupted benchmark still leaves a report.
    writeFileSync(join(options.output, "scale.md"), reportOf(figures));
  }
} finally {
  rmSync(lab.store, { recursive: true, force: true });
}
console.log(reportOf(figures));
console.error(`Wrote scale.md in ${options.output}`);
