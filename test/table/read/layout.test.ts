import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadTable } from "../../../src/table/open.js";
import { fixture, folder, gridOf, read, save } from "../files.js";

const lines = (count: number, line: (row: number) => string) =>
  Array.from({ length: count }, (_, row) => `${line(row)}\n`).join("");
const NUMBERS = lines(12, (row) => `s${row},${row + 3},${row * 7}.5,${90 - row},${row * row}.25`);

describe("a header of several rows", () => {
  const JOINED = "Shop|2022 n|2022 EUR|2023 n|2023 EUR";
  it.each([
    ["Shop,2022,,2023,\n,n,EUR,n,EUR\n", JOINED],
    ["Title\n\n,2022,,2023,\nShop,n,EUR,n,EUR\n", JOINED],
    [",2022,2022,2023,2023\n,n,EUR,n,EUR\nShop,,,,\n", JOINED],
    ["Shop,In,,Out,\n,2022,2023,2022,2023\n", "Shop|In 2022|In 2023|Out 2022|Out 2023"],
    [",a,a,b,b\nmonth,1,2,1,2\nShop,,,,\n", "Shop|a 1|a 2|b 1|b 2"],
    ["Shop,All,,,\n,In,,Out,\n,n,x,n,x\n", "Shop|All In n|All In x|All Out n|All Out x"],
    [
      "Shop,Age?,Rate,,Why?\n,Response,Price,Taste,Open-Ended Response\n",
      "Shop|Age?|Rate Price|Rate Taste|Why?",
    ],
    [
      `id,Q1,Q2,Q3,Q4\nId,Age?,Pay?,Rent?,Tax?\n${Array(5).fill('"{""ImportId"":""x""}"')}\n`,
      "id|Q1|Q2|Q3|Q4",
    ],
  ])("%j is read and reported", async (header, names) => {
    const table = await read(header + NUMBERS);
    expect([table.columns.join("|"), table.rows.length]).toEqual([names, 12]);
    expect(table.notes.join()).toMatch(/joined.*--header|left out.*--all-rows/);
  });

  it("has a column for each choice of a question", async () => {
    const body = lines(9, (row) => `${row + 50},${row % 2 ? "Tea" : ""},${row % 3 ? "Milk" : ""}`);
    const table = await read(`Id,Drinks?,\n,Tea,Milk\n${body}`);
    expect([table.columns, table.rows.length]).toEqual([["Id", "Drinks? Tea", "Drinks? Milk"], 9]);
  });

  it("gives way to the flags, and to the names that are expected", async () => {
    const text = `,In,,Out,\nShop,n,x,n,x\n${NUMBERS}`;
    expect((await read(text, { header: 2 })).columns.join()).toBe("Shop,n,x,n_2,x_2");
    expect((await read(text, { expectedColumns: ["Shop", "n", "x"] })).columns[1]).toBe("n");
    expect((await read(text, { expectedColumns: ["Shop", "In n"] })).columns[1]).toBe("In n");
    expect((await read("a,b\nc,d\ne,f\n", { headerRows: 2 })).columns).toEqual(["a c", "b d"]);
    await expect(read("a,b\nc,d\n", { headerRows: 3 })).rejects.toThrow("--header-rows");
  });

  it.each(["t,absent,absent,absent,absent", "t,NA,NA,NA,NA", "t,none,few,3,4", "t,,,,"])(
    "does not take in the first row of data %j",
    async (row) => {
      expect((await read(`k,a,b,c,d\n${row}\n${NUMBERS}`)).rows).toHaveLength(13);
    },
  );

  it("does not take in a first row whose levels never come again", async () => {
    const body = lines(
      30,
      (row) => `j${row},${["done", "failed"][row % 2]},${["al", "bo"][row % 2]}`,
    );
    expect((await read(`job,status,owner\nbuild,running,zoe\n${body}`)).rows).toHaveLength(31);
  });

  it("does not take the heading of a section for the name of an index", async () => {
    const table = await read(`Shop,In,,Out,\n,n,x,n,x\nNorth,,,,\n${NUMBERS}South,,,,\n${NUMBERS}`);
    expect([table.columns[0], table.rows.length]).toEqual(["Shop", 26]);
  });
});

describe("the foot of a table", () => {
  const BODY = "name;area;share\na;1.204,50;0,2\nb;310,25;0,3\nc;87,00;0,1\nd;955,10;0,4\n";
  it.each([
    "Yhteensä;2.556,85;0,25\n",
    "Razem;2.556,86;\nAverage;639,21;\nMade by hand;;\n",
    ";2.556,85;\n",
    "Total;;\n",
    "-----;-----;-----\nToplam;2.556,85;\n=====\nStand: 1.2.2024\n",
  ])("%j is left out, unless all rows are wanted", async (foot) => {
    const table = await read(BODY + foot);
    expect(table.rows).toHaveLength(4);
    expect(table.notes.at(-1)).toMatch(/footer.*--all-rows/);
    expect((await read(BODY + foot, { allRows: true })).rows).toHaveLength(
      3 + foot.split("\n").length,
    );
  });

  it.each([
    `${BODY}e;2.560,00;0,5\n`,
    `${BODY}Average;12,00;0,5\n`,
    `${BODY}e;2.556,85;0,5\nf;1,00;0,1\n`,
    "k,n\na,1\nb,2\nc,3\nd,6\n",
    `k,n\n${lines(14, (row) => `r${row},${2 ** row}`)}`,
    "film,year\nGhost,1990\nTotal Recall,1990\nAlien,1979\n",
  ])("%j is all data", async (text) => {
    expect((await read(text)).rows).toHaveLength(text.split("\n").length - 2);
  });

  it("is found by sums that have a unit", async () => {
    const body = lines(10, (row) => `L${row},${100 + 13 * row} kg,${row + 1}:30:00`);
    expect((await read(`line,load,time\n${body}Yhteensä,1585 kg,60:00:00\n`)).rows).toHaveLength(
      10,
    );
  });

  it("is found where points group the thousands", async () => {
    expect((await read("k;n\na;12.345\nb;987\nc;4.100\nAlle;17.432\n")).rows).toHaveLength(3);
  });

  it("is found below subtotals, which are left out too", async () => {
    const table = await read(
      "k,n\nEast,120\nEast,37\nEast Total,157\nWest,9\nWest,75\nWest Total,84\nAlle,241\n",
    );
    expect(table.rows.map(([, n]) => n)).toEqual(["120", "37", "9", "75"]);
    expect(table.notes[0]).toMatch(/subtotals.*line 4 and 1 more.*--all-rows/);
  });
});

it("merged cells fill their rows and name their columns, but titles and notes stay apart", async () => {
  const path = fixture("openpyxl-merged.xlsx");
  const table = await loadTable(path);
  expect(table.columns.slice(0, 5)).toEqual([
    "Region",
    "Store",
    "2022 H1 U",
    "2022 H1 R",
    "2022 H2 U",
  ]);
  expect(table.rows.map(([region]) => region)).toEqual(Array(12).fill("North"));
  expect(table.notes.join()).toContain("--merged-once");
  const { rows } = await loadTable(path, { mergedOnce: true });
  expect(rows.filter(([region]) => region)).toHaveLength(4);
});

describe("a partitioned folder", () => {
  const root = join(folder, "year=0", "parts");
  const put = (name: string, content: string) => save(content, join("year=0", "parts", name));
  put("year=2023/city=S%C3%A3o%2FPaulo/part-0.csv", "x\n1\n");
  put("year=2023/city=__HIVE_DEFAULT_PARTITION__/part-00001", "x\n2\n");
  put("year=2024/city=Rio/part-0.csv", "x,city\n3,Rio\n");
  put("year=2024/city=Rio/part-1.csv", "");
  put("year=2024/city=Rio/schema.csv", "Feature Name,Type\nx,real\n");
  put("schema.csv", "Feature Name,Type\nx,real\n");
  put("year=2024/_SUCCESS", "");
  const GRID = "x,year,city / 1,2023,São/Paulo / 2,2023, / 3,2024,Rio";

  it.each([root, join(root, "**")])("gives its keys as columns, as %s", async (input) => {
    const table = await loadTable(input);
    expect(gridOf(table).join(" / ")).toBe(GRID);
    expect(table.notes[0]).toContain('"year" and "city"');
  });

  it("gives way to tables that lie directly in it, and says so", async () => {
    save("x\n1\n", "mixed/k=1/a.csv");
    save("y\n2\n", "mixed/b.csv");
    const table = await loadTable(join(folder, "mixed"));
    expect(table.columns).toEqual(["y"]);
    expect(table.notes[0]).toContain("partitions beside it are left out");
  });
});
