import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { gridOf, read } from "../files.js";

const GRID = [
  ["name", "city", "price", "day"],
  ["José", "Paris, FR", "12.5", "2021-03-14"],
  ["Ann", "", "-3", "2021-04-02"],
  ["Bob", "Zürich", "7", "2021-12-25"],
];
const join = (separator: string, end = "\n") =>
  GRID.map(
    (row) => row.map((cell) => (cell.includes(",") ? `"${cell}"` : cell)).join(separator) + end,
  ).join("");
const CLEAN = join(",");
const [HEADER, ...LINES] = CLEAN.split(/(?<=\n)/);
const BODY = LINES.join("");
const cells = (text: string) => text.split(" / ").map((row) => row.split("|"));

describe("a file that was saved another way", () => {
  it.each(
    Object.entries({
      "byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16": iconv.encode(CLEAN, "utf-16le", { addBOM: true }),
      "UTF-16 without a mark": iconv.encode(CLEAN, "utf-16be"),
      "UTF-32": iconv.encode(CLEAN, "utf-32le", { addBOM: true }),
      "separate accents": CLEAN.normalize("NFD"),
      "two gzip members": Buffer.concat([gzipSync(HEADER), gzipSync(BODY)]),
      "Windows line ends": join(",", "\r\n"),
      "doubled returns": join(",", "\r\r\n"),
      "old Mac line ends": join(",", "\r"),
      "no last line end": CLEAN.trimEnd(),
      semicolons: join(";"),
      tabs: join("\t"),
      bars: join("|"),
      carets: join("^"),
      padding: join("  ,  "),
      "a declared separator": `sep=;\n${join(";")}`,
      "trailing separators": join(",", ",,\n"),
      "blank lines": `\n${HEADER}  \n${BODY}\n\n`,
    }),
  )("reads the same, silently, with %s", async (_, content) => {
    const table = await read(content);
    expect(gridOf(table)).toEqual(GRID);
    expect(table.notes).toEqual([]);
  });

  it.each([
    ["starts on line 3", `Sales report,,,\n,,,\n${CLEAN}`],
    ["starts on line 3", `Sales, by day\nSource:,a shop\n${CLEAN}`],
    ["starts on line 2", `Sales, by day, in euros\n${join(";")}`],
    ["starts on line 2", `# name, city, price\n${CLEAN}`],
    ["starts on line 2", `Who,,What,\n${CLEAN}`],
    ["line 2 holds units", `${HEADER},,(EUR),\n${BODY}`],
    [
      "line 2 holds units",
      `|${HEADER.replaceAll(",", "|")}|---|---|---|---\n${join("|")
        .replace(/^.*\n/, "")
        .replace(/^(?=.)/gm, "|")}`,
    ],
    ["footer from line 6", `${CLEAN}\nA shop, April 2016\n`],
    ["footer from line 5", `${CLEAN}Total,,16.5,\nSource: a shop,,,\n`],
    ["repeats of the header", `${HEADER}${LINES[0]}${HEADER}${LINES[1]}${LINES[2]}`],
    ["comments", `${HEADER}${LINES[0]}# checked\n${LINES[1]}${LINES[2]}`],
    ["empty rows are left out (line 5 and 1 more)", `${CLEAN},,,\n,,,\n`],
    ["windows-1252", iconv.encode(CLEAN, "windows-1252")],
    ["macintosh", iconv.encode(CLEAN, "macintosh")],
    [
      "unlike the rest",
      Buffer.concat([Buffer.from(HEADER + LINES[0] + LINES[1]), Buffer.from(LINES[2], "latin1")]),
    ],
  ])("reads the same, and says %s", async (note, content) => {
    const table = await read(content);
    expect(gridOf(table)).toEqual(GRID);
    expect(table.notes.join("\n")).toContain(note);
  });

  it.each([
    ["windows-1252", "5 € für “Straße”"],
    ["windows-1250", "Łódź, Białystok, Częstochowa"],
    ["windows-1251", "Москва столица России"],
    ["windows-1253", "Η Αθήνα είναι η πρωτεύουσα της Ελλάδας"],
    ["shift_jis", "東京は日本の首都です"],
    ["gbk", "北京是中国的首都"],
    ["euc-kr", "서울은 한국의 수도입니다"],
    ["big5", "台北是一個很大的城市"],
  ])("recognises %s", async (encoding, text) => {
    const table = await read(iconv.encode(`id;text\n1;${text}\n`, encoding));
    expect(table.rows).toEqual([["1", text]]);
    expect(table.notes[0]).toContain("--encoding");
  });
});

describe("the shape of a table", () => {
  it.each([
    ["decimal commas", "a;b\n1,5;2,5\n3,5;4,5\n", "a|b / 1,5|2,5 / 3,5|4,5"],
    ["semicolons in a cell", "id,tags\n1,a;b\n2,c;d\n", "id|tags / 1|a;b / 2|c;d"],
    ["one column of decimal commas", "x\n1,5\n2,5\n", "x / 1,5 / 2,5"],
    ["one column of names", "name\nDoe, Jane\nRoe, Rick\n", "name / Doe, Jane / Roe, Rick"],
    [
      "one column with spaces",
      "full name\nJane Doe\nRick Roe\n",
      "full name / Jane Doe / Rick Roe",
    ],
    ["one column of times", "made at\n2020-01-01 10:00\n", "made at / 2020-01-01 10:00"],
    ["aligned columns", 'x   y\n 1  "a b"\n22  "c"\n', "x|y / 1|a b / 22|c"],
    ["no header", "1.5,a\n2.5,b\n", "column_1|column_2 / 1.5|a / 2.5|b"],
    ["no header, all words", "e,x\np,x\ne,b\n", "column_1|column_2 / e|x / p|x / e|b"],
    [
      "no header, a sparse start",
      ",,3\n4,5,9\n7,8,1\n",
      "column_1|column_2|column_3 / ||3 / 4|5|9 / 7|8|1",
    ],
    ["years as names", "land,2019,2020\nA,1.5,2.5\nB,3,4\n", "land|2019|2020 / A|1.5|2.5 / B|3|4"],
    ["positions as names", "0,1,2\n5,3,8\n2,9,4\n", "0|1|2 / 5|3|8 / 2|9|4"],
    ["a blank corner", ",a\nx,1\ny,2\n", "column_1|a / x|1 / y|2"],
    ["R's row names", '"a" "b"\n"r1" 1 2\n"r2" 3 5\n', "column_1|a|b / r1|1|2 / r2|3|5"],
    ["a name that is a hash", "#,a\n1,x\n2,y\n", "#|a / 1|x / 2|y"],
    ["repeated names", "a,a,a_2,A\n1,2,3,5\n", "a|a_3|a_2|A / 1|2|3|5"],
    ["awkward names", "__proto__,constructor,a=b\n1,2,4\n", "__proto__|constructor|a=b / 1|2|4"],
    ["bracketed names", "[a],[b]\n1,2\n", "[a]|[b] / 1|2"],
    ["short rows", "a,b,c\n1,2,3\n4\nx,5\n", "a|b|c / 1|2|3 / 4|| / x|5|"],
    [
      "a last row with only its id",
      "id,x,y\nbig cat,1,2\ngrey wolf pup,,\n",
      "id|x|y / big cat|1|2 / grey wolf pup||",
    ],
    ["a word in the first row", "x,y\nabc,1\n2,3\n4,5\n", "x|y / abc|1 / 2|3 / 4|5"],
    ["Total as a level", "k,n\nTotal,3\nb,1\nTotal,4\n", "k|n / Total|3 / b|1 / Total|4"],
    ["a quoted empty row", 'a,b\n"",""\n1,2\n', "a|b / | / 1|2"],
    ["inch marks", "a,b\n5'10\",1\n6'1\",2\n", "a|b / 5'10\"|1 / 6'1\"|2"],
    ["backslash escapes", 'a,b\n"say \\"hi\\", ok",1\n', 'a|b / say "hi", ok|1'],
    ["unquoted tabs", 'a\tb\n"Big" Jim\t1\n', 'a|b / "Big" Jim|1'],
    ["a spreadsheet's text", 'zip,n\n="02134",1\n', "zip|n / 02134|1"],
  ])("is found with %s", async (_, text, grid) => {
    expect(gridOf(await read(text))).toEqual(cells(grid));
  });

  it("says when there is no header, and takes the flags' word over its own", async () => {
    expect((await read("1,5\n2,3\n")).notes[0]).toContain("--header 1");
    expect((await read("1,5\n2,3\n", { header: 1 })).columns).toEqual(["1", "5"]);
    expect((await read("a,b\n2,3\n", { header: 0 })).rows).toHaveLength(2);
    expect((await read("a,b\nc,d\n2,3\n", { header: 2 })).columns).toEqual(["c", "d"]);
    expect((await read("a,b;c\n1,2;3\n", { separator: ";" })).columns).toEqual(["a,b", "c"]);
    expect((await read(Buffer.from([97, 10, 0xe8]), { encoding: "cp1250" })).rows).toEqual([["č"]]);
  });

  it("keeps every row when told to", async () => {
    const table = await read("a,b\n,kg\nx,1\n,\ny,2\nTotal,3\n", { allRows: true });
    expect(table.rows).toEqual(cells("|kg / x|1 / | / y|2 / Total|3"));
  });

  it("keeps empty rows for a caller that asks, but not blank lines or a footer", async () => {
    const keepsEmptyRows = (names: readonly string[]) => !names.includes("id");
    const body = "x,1\n,\n\ny,2\nTotal,3\n";
    expect((await read(`a,b\n${body}`, { keepsEmptyRows })).rows).toEqual(cells("x|1 / | / y|2"));
    expect((await read(`id,b\n${body}`, { keepsEmptyRows })).rows).toEqual(cells("x|1 / y|2"));
  });

  it("blanks what --missing names, however the number is written", async () => {
    const table = await read("a;b\n-200,0;-200\n-20;gone\n", { missing: ["-200", "gone"] });
    expect(table.rows).toEqual(cells("| / -20|"));
  });

  it("spells the header as the caller expects, unless that is in doubt", async () => {
    const expectedColumns = ["body_mass", "INDICATOR", "Indicator"];
    const table = await read("Body Mass,indicator\n1,2\n", { expectedColumns });
    expect(table.columns).toEqual(["body_mass", "indicator"]);
  });

  it("counts lines through blank lines, quoted line ends and buffers", async () => {
    const row = (index: number) => `${index},"first\r\n${"x".repeat(index % 700)}é"\r\n\r\n`;
    const table = await read(
      `n,text\r\n${Array.from({ length: 900 }, (_, index) => row(index)).join("")}`,
    );
    expect(table.lines).toEqual(Array.from({ length: 900 }, (_, index) => 2 + 3 * index));
    expect(table.rows.every(([n, text]) => text === `first\r\n${"x".repeat(+n % 700)}é`)).toBe(
      true,
    );
  });

  it.each([
    ["a,b\n1,2\n3,4,5\n6,7\n", /rows.csv, line 3 has 3 cells, but the table has 2/],
    ["a,b\n1,x,y\n2,z,w\n3,v\n", /line 2 has 3 cells/],
    ['a,b\n1,2\n3,"open\n4,5\n', /line 3: a quote is opened/],
    ['a,b\n1,"open\n2,x\n3,"next"\n', /line 2: a quote is opened/],
    ["", /is empty/],
    [" \n\n", /is empty/],
    ["<!DOCTYPE html><p>Not found", /web page/],
    [gzipSync(CLEAN).subarray(0, 40), /damaged gzip/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /Save it as xlsx/],
  ])("refuses %j", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});
