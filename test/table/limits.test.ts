import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { LoomError } from "../../src/common/errors.js";
import { LIMITS } from "../../src/table/limits.js";
import { tableFromRows } from "../../src/table/memory.js";
import { fixture, read } from "./files.js";

describe("limits", () => {
  it("allow the longest cell, and refuse a longer one by line and column", async () => {
    const withCell = (length: number) => read(`a,b\n1,x\n2,"${"x".repeat(length)}"\n`);
    expect((await withCell(LIMITS.cell)).rows[1][1]).toHaveLength(LIMITS.cell);
    await expect(withCell(LIMITS.cell + 1)).rejects.toThrow(/line 3, column "b".*limit/);
  });

  it("refuse an endless line", async () => {
    await expect(read(`a,b\n1,2\n${"x ".repeat(LIMITS.row)}`)).rejects.toThrow(/line 3.*limit/);
  });

  it("refuse too many columns", async () => {
    await expect(read("a,".repeat(LIMITS.columns) + "a\n")).rejects.toThrow(
      /columns, which is the limit/,
    );
  });

  it("refuse deep nesting and cycles", async () => {
    const deep = `{"a":1}\n{"a":${"[".repeat(100_000)}${"]".repeat(100_000)}}\n`;
    await expect(read(deep)).rejects.toThrow(/line 2.*nests/);
    const cycle: Record<string, unknown> = {};
    cycle.self = cycle;
    expect(() => tableFromRows([cycle])).toThrow(/row 1.*nests/);
  });

  it.each([
    ['{"k":', "}"],
    ["[", "]"],
  ])("allow 32 levels of %s in a cell, and no more", async (open, close) => {
    const nested = (depth: number) => read(`[{"a":${open.repeat(depth)}7${close.repeat(depth)}}]`);
    expect((await nested(32)).rows).toEqual([["7"]]);
    await expect(nested(33)).rejects.toThrow(/row 1.*more than 32 deep/);
  });

  it("refuse a gzip bomb", async () => {
    const member = gzipSync(`1,${"0".repeat(2 ** 19)}\n`);
    const bomb = Buffer.concat([gzipSync("a,b\n"), ...Array<Buffer>(2000).fill(member)]);
    await expect(read(bomb)).rejects.toThrow(/times its size/);
  });

  it("refuse a workbook that claims to be huge, before unpacking it", async () => {
    // Deflate packs at most 1032 to 1, so the claim needs this many bytes to be believed.
    const noise = createHash("shake128", { outputLength: (LIMITS.heldBytes / 1000) >> 0 }).digest();
    const bytes = Buffer.from(zipSync({ "xl/workbook.xml": noise }, { level: 1 }));
    const sizeOfFirstEntry = bytes.lastIndexOf("PK\x01\x02", undefined, "latin1") + 24;
    bytes.writeUInt32LE(LIMITS.heldBytes + 1, sizeOfFirstEntry);
    await expect(read(bytes)).rejects.toThrow(/unpacks to more than/);
  });
});

describe("mangled bytes", () => {
  const csv = 'Title\nid,note,x\n1,"a, ""b""\nc",2.5\n2,é,\n3,z,1e3\n\nSource: none\n';
  const samples: [string, Buffer][] = [
    ["csv", Buffer.from(csv)],
    ["UTF-16", Buffer.from(`\ufeff${csv}`, "utf16le")],
    ["gzip", gzipSync(csv)],
    ["JSON", Buffer.from('{"a":{"0":1,"1":[2]},"b":{"0":"x","1":{"c":null}}}')],
    ["JSON Lines", Buffer.from('{"a":1,"b":{"c":"é"}}\n{"a":[2,3]}\n')],
    ...["pyarrow.parquet", "polars.arrow", "openpyxl.xlsx"].map((name): [string, Buffer] => [
      name,
      readFileSync(fixture(name)),
    ]),
  ];
  const position = fc.noBias(fc.nat());
  const byte = fc.oneof(fc.noBias(fc.nat(255)), fc.constantFrom(...Buffer.from('\0\x7f",\n{]')));
  const damage = fc.array(fc.tuple(position, byte), { minLength: 1, maxLength: 4 });

  it.each(samples)("of %s give a whole table or a clean error", async (_, original) => {
    const outcomes = new Set<string>();
    const property = fc.asyncProperty(
      damage,
      fc.option(position, { freq: 2 }),
      async (changes, cut) => {
        const bytes = Buffer.from(
          original.subarray(0, cut === null ? undefined : 1 + (cut % original.length)),
        );
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const result = await read(bytes).catch((error: unknown) => error as Error);
        outcomes.add(result instanceof Error ? "refused" : "read");
        if (result instanceof Error) expect(result).toBeInstanceOf(LoomError);
        else
          for (const row of result.rows)
            expect(row.map((cell) => typeof cell)).toEqual(result.columns.map(() => "string"));
      },
    );
    await fc.assert(property, { seed: 11, numRuns: 60 });
    expect(outcomes).toContain("refused");
  });
});
