// Each job beside its peer, on plain files whose types loom must guess.
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { PROGRAM } from "./command.js";
import { runPython } from "./peers/python.js";
import { writeRegistryTables } from "./registry-cases.js";

const options = await yargs(hideBin(process.argv))
  .scriptName("npm run bench:jobs --")
  .usage("$0 [FILE:TARGET…]\n\nRuns each job on these CSV files, or on tables from vega-datasets.")
  .option("jobs", {
    type: "string",
    array: true,
    choices: ["predict", "fill", "outliers", "synthesize"],
    describe: "Only these jobs",
  })
  .strictOptions()
  .version(false)
  .parse();

const tables = options._.length > 0 ? options._.map(String) : writeRegistryTables();
const jobs = options.jobs ? ["--jobs", ...options.jobs] : [];
runPython(
  "run_jobs.py",
  [...tables, "--command", process.execPath, PROGRAM, ...jobs],
  process.stdout,
);
