import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fromOriginalStyle } from "../../src/cli/original-style.js";
import { readBytes, readFrames } from "../../src/store/input.js";
import { classicType } from "../store/classic-schema.js";
import { enterScratch, succeed } from "./in-process.js";

test.each([
  ["infer a sample_count=2 debug=True", "infer a --samples=2"],
  ["infer a 2 c.json", "infer a --samples=2 --config=c.json"],
  ["infer name=a --more sample_count=2", "infer a --samples=2 --more"],
  ["infer_one a", "infer-one a --sample=0"],
  ["infer_one a seed=3 --passes 2", "infer-one a --sample=3 --passes 2"],
  ["infer_one a --sample 3", "infer-one a --sample 3"],
  [
    "ingest a s.json rows_csv=r.csv id_field=k",
    "ingest a --schema=s.json --rows=r.csv --id-field=k",
  ],
  ["transform a rows_csv=r.csv", "transform a schema.csv r.csv"],
  ["make_consensus a", "consensus a"],
])("%s means %s", (theirs, ours) =>
  expect(fromOriginalStyle(theirs.split(" ")).join(" ")).toBe(ours),
);

test.each([
  "infer a --focus-row config=1",
  "transform s.csv year=2020",
  "infer-one a",
  "infer a --samples 2",
  "predict a seed=1",
  "infer config=1",
])("%s is left as it is", (line) =>
  expect(fromOriginalStyle(line.split(" ")).join(" ")).toBe(line),
);

test("the original's commands leave every file and log field that its code reads", async () => {
  enterScratch();
  writeFileSync("rows.csv", "x,y\n1.5,a\n2.5,b\n3.5,a\n");
  writeFileSync("schema.json", '{"x": "nich", "y": "dd"}');
  writeFileSync("config.json", '{"schedule": {"extra_passes": 3}}');
  await succeed("ingest a schema.json rows.csv");
  await succeed("infer a sample_count=2 config=config.json");
  await succeed("infer_one a seed=2 config=config.json");
  await succeed("make_consensus a");
  expect(readFileSync("data/a/ingest/schema.pb.gz")).toEqual(
    readFileSync("data/a/ingest/schema_row.pb.gz"),
  );
  expect(classicType("Config").decode(readBytes("data/a/consensus/config.pb.gz"))).toHaveProperty(
    "schedule",
  );
  const last = classicType("LogMessage")
    .decode([...readFrames("data/a/samples/sample.2/infer_log.pbs")].at(-1)!)
    .toJSON();
  expect(Object.keys(last.args.kernelStatus.kind)).toHaveLength(8);
  expect(Number(last.args.kernelStatus.kind.totalCount)).toBe(2 * last.args.iter);
});
