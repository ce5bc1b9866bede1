import { readFileSync, writeFileSync } from "node:fs";
import { expect, it, onTestFinished, vi } from "vitest";
import { log } from "../../../src/common/log.js";
import { buildModel } from "../../preql/built-model.js";
import { made } from "../../rules/tables.js";
import { enterScratch, loom, succeed } from "../in-process.js";

const read = (path: string) => readFileSync(path, "utf8");
const LINES = made(200, (random, row) => {
  const [day, grams] = [
    String(1 + random.below(28)).padStart(2, "0"),
    (50 + 5 * random.normal()).toFixed(2),
  ];
  return {
    line: `r${row},${row % 3 ? "credit card" : "cash"},${day}/03/2021,$${grams},00${row % 7},${row % 9 ? "ok" : "NA"}`,
  };
}).map(({ line }) => String(line));
const HEADER = "id,payment,paid,price,code,note";

it("checks, repairs and edits a file, in its own spelling and by its own lines", async () => {
  enterScratch();
  onTestFinished(() => void (process.exitCode = undefined));
  const dirty = LINES.with(1, LINES[1].replace("card", "crad"))
    .with(50, LINES[50].replace(/\$(\d+)\.(\d+)/, "$$$1$2.00"))
    .with(90, LINES[90].replace(/(\d+)\/03\/2021/, "2021-03-$1"));
  writeFileSync("pay.csv", [HEADER, ...dirty.slice(0, 20), "", ...dirty.slice(20), ""].join("\n"));
  const plan = [[{ groups: dirty.map(() => 0) }]];
  await (await buildModel("pay.csv", { columns: {}, others: "guess" }, plan)).model.save("pay");

  await succeed("check pay --lines -o found.csv");
  expect(process.exitCode).toBeUndefined();
  expect(
    read("found.csv")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.replace(/,.*,/, " "))
      .sort(),
  ).toEqual(["r1 3", "r50 53", "r90 93"]);

  const whole = [HEADER, ...LINES, ""].join("\n");
  const laidOut = [HEADER, ...LINES.slice(0, 20), "", ...LINES.slice(20), ""].join("\n");
  const warn = vi.spyOn(log, "warn");
  onTestFinished(() => warn.mockRestore());
  await succeed("repair pay -o mended.csv");
  expect(read("mended.csv")).toBe(whole);
  await succeed("repair pay pay.csv -o again.csv --log log.json");
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/written afresh.*name the file/)]]);
  expect([read("again.csv"), read("log.json")]).toEqual([laidOut, read("mended.changes.json")]);
  expect((await loom("repair pay pay.csv -o pay.csv")).refusal).toContain("is an input");
  expect((await loom("repair pay -o x.csv --log x.csv")).refusal).toContain("one place");

  writeFileSync("comma.csv", "id;payment;price\nn1;cahs;48,25\nn2;cash;5125\nn3;cash;51,50\n");
  await succeed("repair pay comma.csv -o comma-mended.csv");
  expect(read("comma-mended.csv")).toBe(
    "id;payment;price\nn1;cash;48,25\nn2;cash;$51,25\nn3;cash;51,50\n",
  );

  const odd = (payment: string) =>
    `id;tel;payment\r\n"é;1";+44 20 7946; "${payment}" \r\nn2;"two\r\nlines" ;cash\r\nn3;-;${payment}`;
  for (const encoding of ["utf8", "latin1"] as const) {
    writeFileSync("odd.csv", odd("credit crad"), encoding);
    await succeed(`repair pay odd.csv -o ${encoding}.csv`);
    expect(readFileSync(`${encoding}.csv`, encoding)).toBe(odd("credit card"));
  }
  writeFileSync("odd.csv", `\ufeff${odd("credit crad")}`, "utf16le");
  await succeed("repair pay odd.csv -o afresh.csv");
  expect(read("afresh.csv")).toMatch(
    /^id,tel,payment\n"é;1",\+44 20 7946,credit card\n.*\nn3,-,credit card\n$/s,
  );

  await succeed("edit pay --remove-row r0");
  expect(await succeed("check pay --lines --fail")).toMatch(/^r50,.*,53$/m);
  expect(process.exitCode).toBe(3);
  process.exitCode = undefined;
  await succeed("edit pay --edits log.json");
  expect(await succeed("check pay --fail")).toBe("id,column,value,expected,probability,reason\n");
  expect(process.exitCode).toBeUndefined();
});

it("keeps signed units and handles bare, and refuses the log of another batch", async () => {
  enterScratch();
  const rows = made(200, (random) => ({
    who: random.uniform() < 0.5 ? "@alice" : "@bobby",
    cold: `-${(20 + 2 * random.normal()).toFixed(1)} kg`,
  })).map(({ who, cold }) => `${who},${cold}`);
  const table = ["who,cold", ...rows, ""].join("\n");
  writeFileSync("log.csv", table);
  const plan = [[{ groups: rows.map(() => 0) }]];
  await (await buildModel("log.csv", { columns: {}, others: "guess" }, plan)).model.save("log");

  const [wrong, right] = rows[0].startsWith("@alice") ? ["@bboby", "@bobby"] : ["@alcie", "@alice"];
  writeFileSync("batch.csv", `who,cold\n${wrong},-2050 kg\n`);
  await succeed("repair log batch.csv -o out.csv");
  expect(read("out.csv")).toBe(`who,cold\n${right},-20.5 kg\n`);

  // The batch's first row has the id of the table's first row.
  expect((await loom("edit log --edits out.changes.json")).refusal).toMatch(
    /item 1: column "\w+" of the row "0" holds .* but the edit was made for/,
  );
  await succeed("repair log -o all.csv");
  expect(read("all.csv")).toBe(table);
});
