import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { readCell } from "../../../../src/model/feature-table.js";
import { generate } from "../../../../src/runner/steps/generate/generate.js";
import { mixedFeatures } from "../../../../src/runner/steps/generate/plant.js";
import { plantedRows } from "../../../../src/runner/steps/generate/rows.js";
import { generateTable } from "./planted.js";

const folder = mkdtempSync(join(tmpdir(), "loom-generate-"));
afterAll(() => rmSync(folder, { recursive: true }));

const options = { rowCount: 3000, kinds: 2, groups: 3, density: 0.7, seed: 4 };
const planted = generateTable(mixedFeatures(10), options);
const linesOf = (name: string): string[][] =>
  readFileSync(join(folder, name), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));

test("cells follow the parameters of their rows' groups, at the density asked for", () => {
  expect(planted.kinds.flatMap(({ featureIds }) => featureIds).sort()).toEqual([
    ...planted.features.keys(),
  ]);
  planted.kinds.forEach(({ featureIds, weights, parameters }, kind) => {
    featureIds.forEach((id, i) => {
      parameters[i].forEach((given, group) => {
        const values = [...planted.groupIds[kind].keys()]
          .filter((row) => planted.groupIds[kind][row] === group)
          .map((row) => readCell(planted.table.columns[id], row))
          .filter((value) => !Number.isNaN(value));
        const expected = options.rowCount * options.density * weights[group];
        expect(Math.abs(values.length - expected)).toBeLessThan(4 * Math.sqrt(expected));
        const moment = (power: number): number =>
          "probabilities" in given
            ? given.probabilities.reduce((total, p, code) => total + p * code ** power, 0)
            : NaN;
        const [mean, variance] =
          "rate" in given
            ? [given.rate, given.rate]
            : "mean" in given
              ? [given.mean, given.deviation ** 2]
              : [moment(1), moment(2) - moment(1) ** 2];
        const found = values.reduce((total, value) => total + value, 0) / values.length;
        expect(Math.abs(found - mean)).toBeLessThan(4.5 * Math.sqrt(variance / values.length));
      });
    });
  });
});

test("rows do not depend on the size of batches", () => {
  const batched = [...plantedRows(planted, options, 700)].flatMap(({ table }) => [
    ...table.columns[9],
  ]);
  expect(batched).toEqual([...planted.table.columns[9]]);
});

test("the files hold the same rows and their truth", async () => {
  await generate({ ...options, schema: 10, folder });
  const [header, ...rows] = linesOf("rows.csv");
  expect(
    linesOf("schema.csv")
      .slice(1)
      .map(([name]) => name),
  ).toEqual(header);
  expect(rows.map((cells) => parseFloat(cells[10]) + 0)).toEqual(
    [...planted.table.columns[9]].map((value) => value + 0),
  );
  expect(
    linesOf("groups.csv")
      .slice(1)
      .map((cells) => +cells[2]),
  ).toEqual([...planted.groupIds[1]]);
  const { kinds } = JSON.parse(readFileSync(join(folder, "model.json"), "utf8"));
  expect(kinds[1].columns.map(({ name }: { name: string }) => name)).toEqual(
    planted.kinds[1].featureIds.map((id) => header[id + 1]),
  );
});

test("a schema names the columns, and must have types that can be planted", async () => {
  const schema = join(folder, "given.csv");
  writeFileSync(schema, "Feature Name,Type\nid,real\nnote,unused\nok,boolean\n");
  await generate({ schema, folder, rowCount: 5 });
  expect(linesOf("rows.csv")[0]).toEqual(["_id", "id", "ok"]);
  await expect(generate({ schema, folder, rowCount: 5, kinds: 3 })).rejects.toThrow(
    /cannot make 3 kinds/,
  );
  writeFileSync(schema, "Feature Name,Type\nwhen,date\n");
  await expect(generate({ schema, folder, rowCount: 5 })).rejects.toThrow(
    /line 2: cannot generate "when"/,
  );
});
