import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { OUTPUT_FORMATS, type OutputCell, writeTable } from "../../src/table/disk/write.js";
import { loadTable } from "../../src/table/open.js";
import { formatCsv } from "../../src/table/write/csv.js";
import { folder, save } from "./files.js";

const awkward = fc.constantFrom(...`aZ9é語😀 ,;|\t"'=+-@#\n\r\\{[%.`);
const text = fc.string({ unit: awkward, maxLength: 8 }).map((cell) => cell.trim());
const instant = fc.integer({ min: -4e9, max: 4e9 }).map((seconds) => new Date(1000 * seconds + 1));
const kinds: fc.Arbitrary<OutputCell>[] = [
  text,
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  fc.bigInt({ min: 2n ** 53n, max: 2n ** 63n - 1n }),
  fc.boolean(),
  instant,
];
const name = fc.oneof(
  fc.constantFrom("__proto__", "constructor"),
  text.map((end) => `n${end}`),
);
const tables = fc
  .uniqueArray(fc.tuple(name, fc.constantFrom(...kinds)), {
    minLength: 1,
    maxLength: 5,
    selector: ([name]) => name,
  })
  .chain((columns) =>
    fc.record({
      columns: fc.constant(columns.map(([name]) => name)),
      rows: fc.array(fc.tuple(...columns.map(([, kind]) => fc.option(kind))), {
        minLength: 1,
        maxLength: 8,
      }),
    }),
  );
const spelled = (cell: OutputCell) =>
  cell instanceof Date ? cell.toISOString().replace("T", " ").slice(0, -1) : String(cell ?? "");

describe("writing", () => {
  it.each([...OUTPUT_FORMATS, "csv.gz"])(
    "then reading %s gives the same table",
    async (extension) => {
      const path = join(folder, `written.${extension}`);
      const property = fc.asyncProperty(tables, async ({ columns, rows }) => {
        await writeTable({ columns, batches: [rows.slice(0, 2), [], rows.slice(2)] }, path);
        const table = await loadTable(path);
        expect(table.columns).toEqual(columns);
        expect(table.rows).toEqual(rows.map((row) => row.map(spelled)));
      });
      await fc.assert(property, {
        seed: 5,
        numRuns: /sv$/.test(extension) ? 200 : 30,
      });
    },
  );

  it("keeps formulas as text and negative numbers as numbers", () => {
    const row = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "-2+3", "-2.5", -3, "-13%"];
    expect(formatCsv([row])).toBe("'=1+1,'+A1,'-A1,'@SUM(A1),' =1,'-2+3,-2.5,-3,-13%\n");
  });

  it.each(["parquet", "arrow", "csv"])(
    "keeps the columns of %s without rows, and mixed cells",
    async (extension) => {
      const path = join(folder, `edge.${extension}`);
      await writeTable({ columns: ["a", "b"], batches: [] }, path);
      expect(await loadTable(path)).toMatchObject({ columns: ["a", "b"], rows: [] });
      await writeTable({ columns: ["a"], batches: [[[1.5]], [["refused"]]] }, path);
      expect((await loadTable(path)).rows).toEqual([["1.5"], ["refused"]]);
    },
  );

  it.each(["parquet", "arrow"])(
    "writes %s in groups, under types that the last row decides",
    async (extension) => {
      const path = join(folder, `long.${extension}`);
      const columns = Array.from({ length: 64 }, (_, column) => `c${column}`);
      const rowOf = (...first: OutputCell[]) => columns.map((_, column) => first[column]);
      const early = Array.from({ length: 8192 }, (_, row) => rowOf(BigInt(row), row));
      await writeTable({ columns, batches: [early, [rowOf(0.5, "refused")]] }, path);
      const { rows } = await loadTable(path);
      const expected = [...early.map((_, row) => `${row} ${row}`), "0.5 refused"];
      expect(rows.map(([a, b]) => `${a} ${b}`)).toEqual(expected);
    },
  );

  it("leaves the old file, and no other, when it fails", async () => {
    const path = save("old", "kept/out.csv");
    function* batches() {
      yield [[1]];
      throw new Error("broken");
    }
    await expect(writeTable({ columns: ["a"], batches: batches() }, path)).rejects.toThrow(
      "broken",
    );
    expect([readFileSync(path, "utf8"), readdirSync(join(folder, "kept"))]).toEqual([
      "old",
      ["out.csv"],
    ]);
    const nowhere = join(folder, "absent/out.csv");
    await expect(writeTable({ columns: ["a"], batches: [] }, nowhere)).rejects.toThrow(
      `Cannot write ${nowhere}`,
    );
    expect(existsSync(nowhere)).toBe(false);
  });
});
