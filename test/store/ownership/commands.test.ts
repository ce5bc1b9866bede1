// No command destroys a file that loom did not write, unless it was named as the output and is no input.
import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMAND_GROUPS } from "../../../src/cli/command-groups.js";
import { nameOf } from "../../../src/cli/command.js";
import { hyphenated } from "../../../src/preql/declaration.js";
import { QUESTIONS } from "../../../src/preql/questions.js";
import { INGEST, QUERY, SAMPLE } from "../../../src/store/paths.js";
import { enterScratch, loom, succeed } from "../../cli/in-process.js";
import { scratch, snapshot } from "../scratch.js";

const QUICK = "--samples 1 --passes 1 --threads 1";
const ROWS = `x,y\n${Array.from({ length: 12 }, (_, row) => `${(row * 7) % 5}.5,${"ab"[row % 2]}\n`).join("")}`;

/** Each of these writes the dataset `to`. */
const TO_STORE = [
  `run in.csv --name to ${QUICK}`,
  `run other.csv --name to ${QUICK}`,
  "transform to schema.csv other.csv --discard-edits",
  "ingest to --schema schema.csv --rows in.csv",
  `infer to ${QUICK} --seed 2`,
  "infer-one to --sample 1 --passes 1",
  "edit to --remove-row 0",
  "edit to --create --samples 1",
  "stream m in.csv --save to",
  "consensus to",
  "boost to",
  "copy m to --discard-edits",
  "copy m ./data/to --discard-edits",
  "merge to m",
  "generate data/to -n 5 --features 2",
];

const ROW_FILE = "rows.pbs.gz";
const LAYOUT = "--transforms transforms.json.gz";
const MODEL = "data/m/samples/sample.0/model.pb.gz";

/** Each of these writes OUT, and reads the files that follow it. */
const TO_FILE: [line: string, ...inputs: string[]][] = [
  ["schema in.csv -o OUT", "in.csv"],
  ["schema in.csv --format table -o OUT", "in.csv"],
  ["split in.csv OUT b.csv", "in.csv"],
  ["split in.csv a.csv OUT", "in.csv"],
  [
    `crossvalidate in.csv --folds 2 --schema schema.csv --config run.yaml ${QUICK} -o OUT`,
    "in.csv",
    "schema.csv",
    "run.yaml",
  ],
  ["posterior-enum tiny.csv -n 2 --schema schema.csv -o OUT", "tiny.csv", "schema.csv"],
  [`tare ${ROW_FILE} OUT ${LAYOUT}`, ROW_FILE, "transforms.json.gz"],
  [`sparsify ${ROW_FILE} tares.pbs.gz OUT ${LAYOUT}`, "tares.pbs.gz", "transforms.json.gz"],
  [`export-rows ${ROW_FILE} ${LAYOUT} -o OUT`, ROW_FILE, "transforms.json.gz"],
  ["logp m in.csv -o OUT", "in.csv", MODEL],
  ["predict m in.csv --target y -o OUT", "in.csv"],
  ["simulate m -o OUT", MODEL, "data/m/ingest/rows_csv/rows.csv.gz"],
  ["summary m --format json -o OUT", MODEL],
  ["plot depprob m -o OUT", MODEL],
  ["report m -o OUT", MODEL],
];

/** These write no file, only what they have read in another order, or have tests of their own. */
const OTHERS = [
  "example",
  "shuffle",
  "serve",
  "list",
  "cat",
  "watch",
  "worker",
  "query",
  "export",
  "app",
];

async function prepare(): Promise<() => void> {
  const folder = enterScratch();
  writeFileSync("in.csv", ROWS);
  writeFileSync("other.csv", `${ROWS}9.5,b\n`);
  writeFileSync("tiny.csv", "x,y\n1.5,a\n2.5,b\n");
  writeFileSync("schema.csv", "Feature Name,Type\nx,real\ny,categorical\n");
  writeFileSync("run.yaml", "seed: 1\n");
  await succeed(`run in.csv --name m --schema schema.csv ${QUICK}`);
  for (const name of [ROW_FILE, "tares.pbs.gz", "transforms.json.gz"])
    cpSync(`data/m/ingest/${name}`, name);
  const template = scratch();
  cpSync(folder, template, { recursive: true });
  return () => {
    for (const path of ["data", "alias", "link.csv", "hard.csv", "out.txt"])
      rmSync(path, { recursive: true, force: true });
    cpSync(template, folder, { recursive: true });
  };
}

test("every command is covered", () => {
  const covered = [...TO_STORE, ...TO_FILE.map(([line]) => line)].map((line) => line.split(" ")[0]);
  // Questions share one way of writing.
  const known = new Set([...covered, ...OTHERS, ...Object.keys(QUESTIONS).map(hyphenated)]);
  const all = COMMAND_GROUPS.flatMap(({ commands }) => commands.map(nameOf));
  expect(all.filter((name) => !known.has(name))).toEqual([]);
});

const inFolders = (folders: string[], names: string[]) =>
  folders.flatMap((folder) => names.map((name) => `${folder}${name}`));
const STORE_NAMES = [
  ...Object.values(INGEST).slice(1),
  ...Object.values(QUERY),
  "boosters/manifest.json",
  "boosters/column.0.bin.gz",
  ...inFolders(
    ["consensus/", "samples/sample.0/", "samples/sample.3/"],
    [SAMPLE.model, SAMPLE.config, SAMPLE.manifest, "groups/mixture.0.pbs.gz"],
  ),
];
const OTHER_NAMES = [
  "schema.guessed.csv",
  "model.json",
  ...inFolders(
    [
      "",
      "ingest/",
      "ingest/rows_csv/",
      "samples/",
      "samples/sample.0/",
      "samples/sample.0/groups/",
      "samples/sample.7/",
      "consensus/",
      "boosters/",
      "query/",
      ".staging/",
      ".commits/",
      ".locks/",
      ".replaced/1/",
    ],
    ["rows.csv", "100%@notes.txt"],
  ),
];

test.each(TO_STORE)("%s keeps the user's files in the dataset's folder", async (line) => {
  const reset = await prepare();
  let successes = 0;
  const property = fc.asyncProperty(
    fc.boolean(),
    fc.subarray(OTHER_NAMES, { minLength: 14 }),
    fc.subarray(STORE_NAMES, { maxLength: 2 }),
    async (isDataset, others, clashing) => {
      reset();
      if (isDataset) await succeed("copy m to").then(() => succeed("consensus to"));
      const planted = [...others, ...(isDataset ? [] : clashing)].map((name) => `data/to/${name}`);
      for (const path of planted) {
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, `mine: ${path}`);
      }
      for (let time = 0; time < 2; time++) if (!(await loom(line)).refusal) successes++;
      const contents = (path: string) =>
        [path, `${path}.~1~`].filter(existsSync).map((each) => readFileSync(each, "utf8"));
      for (const path of planted) expect(contents(path)).toContain(`mine: ${path}`);
    },
  );
  const examples: [boolean, string[], string[]][] = [
    [true, OTHER_NAMES, []],
    [false, OTHER_NAMES, []],
    [false, [], STORE_NAMES],
  ];
  await fc.assert(property, { seed: 1, numRuns: 6, examples, endOnFailure: true });
  expect(successes).toBeGreaterThan(0);
});

const SPELLINGS: ((path: string) => string)[] = [
  (path) => path,
  (path) => `./data/../${path}`,
  (path) => (symlinkSync(path, "link.csv"), "link.csv"),
  (path) => (linkSync(path, "hard.csv"), "hard.csv"),
  (path) => (symlinkSync(".", "alias"), `alias/${path}`),
];

test.each(TO_FILE)("%s replaces no input, however it is spelled", async (line, ...inputs) => {
  const reset = await prepare();
  for (const input of inputs) {
    for (const spell of SPELLINGS) {
      const before = snapshot(".");
      const output = spell(input);
      expect((await loom(line.replace("OUT", output))).refusal, output).toContain("is an input");
      for (const link of ["alias", "link.csv", "hard.csv"]) rmSync(link, { force: true });
      expect(snapshot(".")).toEqual(before);
    }
  }
  reset();
  writeFileSync("out.txt", "old");
  await succeed(line.replace("OUT", "out.txt"));
  expect(readFileSync("out.txt", "utf8")).not.toBe("old");
});
