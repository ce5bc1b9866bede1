import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { guessSchema } from "../../src/tasks/schema.js";

const folder = mkdtempSync(join(tmpdir(), "loom-schema-"));
afterAll(() => rmSync(folder, { recursive: true }));

const ROWS = "id,price,paid\na,1.50,yes\nb,20.25,no\n";
const rows = join(folder, "rows.csv");
writeFileSync(rows, ROWS);

describe("guessSchema", () => {
  it("gives a codebook, keeps what is declared, and writes schema.csv", async () => {
    const output = join(folder, "schema.csv");
    const { columns } = await guessSchema(rows, { schema: { paid: "categorical" }, output });
    expect(columns.slice(1)).toEqual([
      { name: "price", type: "real", lower: 0.01, step: 0.01 },
      { name: "paid", type: "categorical", levels: ["no", "yes"] },
    ]);
    expect(readFileSync(output, "utf8")).toBe(
      "Feature Name,Type\nid,id\nprice,real\npaid,categorical\n",
    );
  });

  it("never writes over the rows", async () => {
    await expect(guessSchema(rows, { output: rows })).rejects.toThrow("is an input");
    expect(readFileSync(rows, "utf8")).toBe(ROWS);
  });
});
