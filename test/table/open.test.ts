import { join } from "node:path";
import { PassThrough, Readable } from "node:stream";
import { afterEach, describe, expect, it, vi } from "vitest";
import { loadTable, openTable } from "../../src/table/open.js";
import { locate, type Table } from "../../src/table/table.js";
import { folder, gridOf, read, save } from "./files.js";

async function places(table: Table): Promise<string[]> {
  const found: string[] = [];
  for await (const batch of table.batches()) found.push(locate(batch, batch.rows.length - 1));
  return found;
}

describe("several files", () => {
  save("a,b\n1,2\n", "parts/part-2.csv");
  save('{"b":4,"a":3}\n', "parts/part-10.jsonl");
  save("5,6\n8,7\n", "parts/part-11.csv");
  save("not a table", "parts/README.md");

  it("are one table, in natural order and matched by name", async () => {
    const parts = join(folder, "parts");
    const grid = [
      ["a", "b"],
      ["1", "2"],
      ["3", "4"],
      ["5", "6"],
      ["8", "7"],
    ];
    expect(gridOf(await loadTable(parts))).toEqual(grid);
    expect(gridOf(await loadTable(join(parts, "part-*")))).toEqual(grid);
    expect((await places(await openTable(parts)))[1]).toBe(join(parts, "part-10.jsonl, line 1"));
  });

  it("must agree on their columns", async () => {
    save("mass,b\n1,2\n", "odd/1.csv");
    save("mas,b\n1,2\n", "odd/2.csv");
    await expect(loadTable(join(folder, "odd"))).rejects.toThrow(
      /2.csv has a column "mas".*"mass"/,
    );
  });

  it("are missed with a hint", async () => {
    await expect(loadTable(join(folder, "parts/prat-2.csv"))).rejects.toThrow('mean "part-2.csv"');
    await expect(loadTable(join(folder, "*.none"))).rejects.toThrow("No file matches");
  });
});

describe("standard input", () => {
  const pipeIn = (stream: Readable) =>
    vi.spyOn(process, "stdin", "get").mockReturnValue(stream as never);
  afterEach(() => vi.restoreAllMocks());

  it("hands on each row of a live stream before the next one comes", async () => {
    const pipe = new PassThrough();
    pipeIn(pipe);
    pipe.write("a;b\n");
    const batches = (await openTable("-", { onePass: true })).batches()[Symbol.asyncIterator]();
    for (const [text, row] of [
      ["1;2\n", ["1", "2"]],
      ['"x\ny";3\r\n', ["x\ny", "3"]],
    ] as const) {
      for (const character of text) pipe.write(character);
      expect((await batches.next()).value.rows).toEqual([row]);
    }
    pipe.end();
    expect((await batches.next()).done).toBe(true);
  });

  it("can be read twice, also past what is kept in memory", async () => {
    const chunk = Buffer.from(`1,${"x".repeat(1021)}\n`.repeat(64));
    pipeIn(Readable.from([Buffer.from("a,b\n"), ...Array<Buffer>(300).fill(chunk)]));
    const table = await openTable("-");
    const first = await places(table);
    expect(first.at(-1)).toBe(`standard input, line ${1 + 64 * 300}`);
    expect(await places(table)).toEqual(first);
  });
});

describe("rows that ask about a fitted table", () => {
  const expectedSpellings = new Map([
    ["x", { decimal: "." as const }],
    ["day", { order: "mdy" as const }],
  ]);

  it("are rewritten where their own column shows another spelling", async () => {
    const table = await read("x;day\n1,234;01/02/2024\n2,5;13/02/2024\n", { expectedSpellings });
    expect(table.rows).toEqual([
      ["1.234", "2024-02-01"],
      ["2,5", "13/02/2024"],
    ]);
    expect(table.notes).toEqual([]);
  });

  it("follow the fitted table where nothing shows, and say so, unless a flag decides", async () => {
    const text = "x;day\n1,234;01/02/2024\n";
    const table = await read(text, { expectedSpellings });
    expect(table.rows).toEqual([["1,234", "01/02/2024"]]);
    expect(table.notes.join()).toMatch(/--decimal ",".*--date-order dmy/);
    const told = await read(text, { expectedSpellings, decimal: ",", dateOrder: "dmy" });
    expect(told.rows).toEqual([["1.234", "2024-02-01"]]);
  });
});
