import { spawnSync } from "node:child_process";
import {
  chmodSync,
  copyFileSync,
  cpSync,
  renameSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeEach, describe, expect, test } from "vitest";
import { packageFile } from "../../../src/common/node/package-file.js";
import { openDataset } from "../../../src/runner/stored/open.js";
import { enterScratch, loom, succeed } from "../../cli/in-process.js";
import { snapshot } from "../scratch.js";

const QUICK = "--samples 1 --passes 1 --threads 1";
const rowsOf = (count: number) =>
  `x,y\n${Array.from({ length: count }, (_, row) => `${(row * 7) % 5}.5,${"ab"[row % 2]}\n`).join("")}`;
const text = (path: string) => readFileSync(path, "utf8");
const cellsOf = (name: string) => [...openDataset(name).cellRows()];
const advised = (message = "") => /`loom ([^`]+)`/.exec(message)![1];

beforeEach(async () => {
  enterScratch();
  writeFileSync("m.csv", rowsOf(12));
  await succeed(`run m.csv ${QUICK}`);
});

describe("a folder of the user's that becomes a dataset", () => {
  test("keeps the table that it is fitted to", async () => {
    mkdirSync("data/lab/samples", { recursive: true });
    copyFileSync("m.csv", "data/lab/samples/lab.csv");
    await succeed(`run data/lab/samples/lab.csv ${QUICK}`);
    expect(text("data/lab/samples/lab.csv")).toBe(rowsOf(12));
  });

  test.each(["data/sales", "data/sales/*.csv", "data/sales/**"])(
    "is read as %s a second time too",
    async (rows) => {
      mkdirSync("data/sales");
      for (const part of ["a", "b"]) copyFileSync("m.csv", `data/sales/${part}.csv`);
      for (let time = 0; time < 2; time++) await succeed(`run ${rows} ${QUICK}`);
      expect(cellsOf("sales")).toHaveLength(24);
    },
  );

  test("gets back the files that a dead writer of format 1 had moved out of the way", async () => {
    writeFileSync("data/m/ingest/notes.txt", "mine");
    mkdirSync("data/m/.commits/all/old", { recursive: true });
    cpSync("data/m/ingest", "data/m/.commits/all/new/ingest", {
      recursive: true,
      filter: (path) => !path.endsWith("notes.txt"),
    });
    renameSync("data/m/ingest", "data/m/.commits/all/old/ingest");
    writeFileSync("data/m/.commits/all/plan.json", '{"replace": ["ingest"], "remove": []}');
    expect(await succeed("list")).toContain("m,12,");
    await succeed("edit m --remove-row 0");
    expect([text("data/m/ingest/notes.txt"), cellsOf("m").length]).toEqual(["mine", 11]);
  });

  test("is not taken for one by files that only look alike", async () => {
    mkdirSync("data/lab/ingest", { recursive: true });
    writeFileSync("data/lab/ingest/transforms.json.gz", gzipSync('{"features": ["a"]}'));
    expect((await loom("run m.csv --name lab")).refusal).toContain("is not a dataset");
  });

  test("does not write through a link into another dataset", async () => {
    mkdirSync("data/twin");
    symlinkSync("../m/ingest", "data/twin/ingest");
    const before = snapshot("data/m");
    await succeed("edit twin --remove-row 0");
    expect(snapshot("data/m")).toEqual(before);
    expect(text("data/twin/ingest/manifest.json")).toContain('"rowCount": 11');
  });
});

describe("an output", () => {
  test("may be the rows that it fills, through a link, and keeps their mode", async () => {
    writeFileSync("gaps.csv", "x,y\n0.5,\n");
    chmodSync("gaps.csv", 0o660);
    symlinkSync("gaps.csv", "link.csv");
    await succeed("predict m gaps.csv -o link.csv");
    expect(text("gaps.csv")).toMatch(/^x,y\n0.5,[ab]\n$/);
    expect([statSync("gaps.csv").mode & 0o777, lstatSync("link.csv").isSymbolicLink()]).toEqual([
      0o660,
      true,
    ]);
    expect(readdirSync(".")).toEqual(["data", "gaps.csv", "link.csv", "m.csv"]);
  });

  test("keeps the former rows when filling them leaves their title out", async () => {
    const titled = `Survey of the year\n\n${rowsOf(12)}`;
    writeFileSync("titled.csv", titled);
    expect(await succeed("predict m titled.csv -o titled.csv")).toContain("titled.csv.~1~");
    expect(text("titled.csv.~1~")).toBe(titled);
  });

  test("keeps the former rows when filling them flattens their nesting", async () => {
    const nested = '{"x": 0.5, "y": null, "more": {"a": [1]}}\n';
    writeFileSync("nested.jsonl", nested);
    await succeed("predict m nested.jsonl -o nested.jsonl");
    expect(text("nested.jsonl.~1~")).toBe(nested);
  });

  test("is not the file on standard input", () => {
    const words = [packageFile("dist/loom.js"), "logp", "m", "-", "-o", "m.csv"];
    const { status } = spawnSync(process.execPath, words, { stdio: [openSync("m.csv", "r")] });
    expect([status, text("m.csv")]).toEqual([1, rowsOf(12)]);
  });

  test("that nobody named sets its namesake aside, once", async () => {
    writeFileSync("train.csv", "mine");
    expect(await succeed("split m.csv")).toContain("train.csv is kept as train.csv.~1~");
    await succeed("split m.csv");
    expect(
      readdirSync(".")
        .filter((name) => name.includes("~"))
        .map(text),
    ).toEqual(["mine"]);
  });
});

describe("a fit that other rows replace", () => {
  test("comes back by the command that the message gives", async () => {
    const before = snapshot("data/m/samples");
    mkdirSync("new");
    writeFileSync("new/m.csv", rowsOf(14));
    const said = await succeed(`run new/m.csv ${QUICK}`);
    await succeed(advised(said));
    expect(snapshot("data/m/samples")).toEqual(before);
    expect([cellsOf("m").length, cellsOf("data/m/.replaced/2").length]).toEqual([12, 14]);
  });

  test("is set aside by a copy too", async () => {
    writeFileSync("other.csv", rowsOf(14));
    await succeed(`run other.csv ${QUICK}`);
    await succeed("edit m --remove-row 0");
    await succeed("copy other m --discard-edits");
    expect(cellsOf("data/m/.replaced/1")).toHaveLength(11);
  });

  test("is set aside when someone else has written its cells", async () => {
    writeFileSync("data/m/ingest/rows_csv/rows.csv.gz", gzipSync("mine"));
    await succeed(`run m.csv ${QUICK}`);
    expect(readFileSync("data/m/.replaced/1/ingest/rows_csv/rows.csv.gz")).toEqual(
      gzipSync("mine"),
    );
  });

  test("is one of the last five", async () => {
    for (let count = 13; count < 20; count++) {
      writeFileSync("m.csv", rowsOf(count));
      await succeed(`run m.csv ${QUICK}`);
    }
    expect(readdirSync("data/m/.replaced")).toEqual(["3", "4", "5", "6", "7"]);
  });
});

describe("edits", () => {
  const TRANSFORM = "transform m data/m/schema.csv m.csv";
  let edited: unknown;
  const state = () => [cellsOf("m"), openDataset("m").ids()];
  const empty = (...files: string[]) =>
    files.forEach((file) => writeFileSync(`data/m/ingest/${file}`, ""));
  beforeEach(async () => {
    await succeed(TRANSFORM);
    await succeed("edit m --remove-row 2 --set 0 x 1.5");
    edited = state();
  });

  test.each([["manifest.json"], ["manifest.json", "lineage.json"], ["rowids.csv.gz"]])(
    "outlive the loss of %s %s, by the advice given",
    async (...files) => {
      empty(...files);
      await succeed(advised((await loom("datum m 0 x")).refusal));
      expect(state()).toEqual(edited);
    },
  );

  test.each(["manifest.json", "transforms.json.gz"])(
    "outlive a transform after the loss of %s",
    async (file) => {
      empty(file);
      await succeed(TRANSFORM);
      await succeed(`infer m ${QUICK}`);
      expect(state()).toEqual(edited);
    },
  );

  test("stop a transform even when all record of them is lost", async () => {
    empty("manifest.json", "lineage.json");
    await succeed(advised((await loom(TRANSFORM)).refusal));
    expect((await loom(TRANSFORM)).refusal).toContain("may have some");
    expect(state()).toEqual(edited);
  });

  test("are not answered from cells that were swapped for others", async () => {
    writeFileSync("data/m/ingest/rows_csv/rows.csv.gz", gzipSync(rowsOf(11)));
    expect((await loom("datum m 0 x")).refusal).toContain(
      "rows.csv.gz: it is not as it was written",
    );
    expect((await loom(TRANSFORM)).refusal).toContain("loom export-rows");
  });
});
