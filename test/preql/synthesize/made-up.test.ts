import { expect, it } from "vitest";
import { Random } from "../../../src/model/random.js";
import { ANSWERERS } from "../../../src/preql/answerers.js";
import { Context } from "../../../src/preql/context.js";
import { Given } from "../../../src/preql/given.js";
import { Session } from "../../../src/preql/session.js";
import { CodeSequence, slotsOfRun } from "../../../src/preql/synthesize/made-up/codes.js";
import { made } from "../../rules/tables.js";
import { buildModel } from "../built-model.js";

const digits = (random: Random, count: number) =>
  Array.from({ length: count }, () => 1 + random.below(9)).join("");
/** Six are in the lists that names are made up from, and each belongs to one row. */
const surnameOf = (row: number) =>
  ["Abbott", "Barton", "Conroy", "Dickens", "Ebert", "Fisher"][row] ??
  `Zu${[...String(row)].map((digit) => "bcdfgklmnp"[Number(digit)]).join("a")}`;

const real = made(300, (random, row) => {
  const [given, surname] = [["Anna", "Peter", "Maria"][row % 3], surnameOf(row)];
  const day = String(1 + random.below(28)).padStart(2, "0");
  return {
    key: `CUS-${digits(random, 7)}`,
    name: `${given} ${surname}`,
    email: `${given}.${surname}@firm.org`.toLowerCase(),
    phone: row % 4 === 0 ? "" : `(617) ${digits(random, 3)}-${digits(random, 4)}`,
    address: `${digits(random, 3)} ${row % 2 ? "Quarry" : surname} ${row % 3 ? "St" : "Ave"}`,
    ticket: row < 60 ? "GROUP 1" : `PC ${digits(random, 5)}`,
    note: `Spoke with ${surname} about the ${row % 2 ? "loan" : "card"} today.`,
    tags: `${row % 2 ? "paid" : "free"} plan, ${surname} team`,
    income: `$${1 + random.below(90)},${digits(random, 3)}.00`,
    rate: row % 5 === 0 ? "N/A" : `${digits(random, 1)}.${random.below(10)}%`,
    joined: `${day}/0${1 + random.below(9)}/2021`,
    member: row % 2 ? "Y" : "N",
    born: `${day}/0${1 + (row % 9)}/19${50 + (row % 47)}`,
    salary: row === 7 ? "ask Zoltan" : `$${20 + (row % 110)},${100 + row}`,
    share: `${row % 37}.${row % 10}%`,
    serial: String(9_000_000 + 7919 * row),
  };
});
const schema = {
  columns: {
    key: "id",
    name: "unused",
    note: "text",
    tags: "text",
    born: "unused",
    salary: "unused",
    share: "unused",
    serial: "unused",
  },
  others: "guess",
};
const { dataset, model } = await buildModel(real, schema, [[{ groups: real.map(() => 0) }]]);
const context = new Context(new Session(dataset), undefined, { spelled: true, onWarning() {} });
const asked = { count: 2000, given: new Given(context.codec), minCount: 5, seed: 0 };
const answer = ANSWERERS.synthesize(context, asked);
const rows = [...answer.rows].map((cells) =>
  Object.fromEntries(cells.map((cell, at) => [answer.others![at], String(cell ?? "")])),
);

it.each(
  Object.entries({
    key: /^CUS-\d{7}$/,
    name: /^[A-Z][a-z]+ [A-Z][a-z]+$/,
    email: /^[a-z]+\.[a-z]+\d+@example\.com$/,
    phone: /^(\(\d{3}\) \d{3}-\d{4})?$/,
    address: /^\d{3} [A-Z][a-z]+ (St|Ave)$/,
    ticket: /^(GROUP 1|PC \d{5})$/,
    note: /^Spoke with [A-Za-z ]+\.$/,
    tags: /^(paid|free) plan, [A-Za-z ]+$/,
    income: /^\$\d{1,2},\d{3}\.00$/,
    rate: /^(\d\.\d%|N\/A)$/,
    joined: /^\d\d\/0\d\/2021$/,
    member: /^[YN]$/,
    born: /^([0-2]\d|3[01])\/(0\d|1[0-2])\/19[5-9]\d$/,
    salary: /^\$([2-9]|1[0-2])\d,\d{3}$/,
    share: /^[1-3]?\d\.\d%$/,
    serial: /^\d{7,8}$/,
  }),
)("writes %s in its real form", (name, form) => {
  expect(rows.map((row) => row[name]).filter((cell) => !form.test(cell))).toEqual([]);
});

it.each(["key", "name", "email", "phone", "address", "note", "serial"])(
  "repeats no real %s",
  (name) => {
    const theirs = new Set(real.map((row) => row[name]).filter(Boolean));
    expect(rows.filter((row) => theirs.has(row[name]))).toEqual([]);
  },
);

it("keeps a common code at its share, and no rare one", () => {
  const theirs = new Set(real.map(({ ticket }) => ticket));
  const kept = rows.map(({ ticket }) => ticket).filter((ticket) => theirs.has(ticket));
  expect(new Set(kept)).toEqual(new Set(["GROUP 1"]));
  expect(kept.length / rows.length).toBeCloseTo(0.2, 1);
});

it("has no rare word in any column, and no real street", () => {
  const words = new Set(
    JSON.stringify(rows)
      .toLowerCase()
      .match(/[a-z]+/g),
  );
  const secrets = [...real.map((_, row) => surnameOf(row).toLowerCase()), "quarry", "other"];
  expect(secrets.filter((word) => words.has(word))).toEqual([]);
});

it("gives unique ids and emails, and an email the name of its row", () => {
  for (const name of ["key", "email"])
    expect(new Set(rows.map((row) => row[name])).size).toBe(2000);
  for (const { name, email } of rows) expect(email).toContain(name.toLowerCase().replace(" ", "."));
});

it("audits unused amounts and dates by their extremes", () => {
  const leakingIn = (all: object[]) =>
    model
      .audit(all as never, { strict: true })
      .parts.flatMap(({ part, failed, worst }) => (part === "rare values" && failed ? worst : []))
      .flatMap(({ columns }) => columns);
  expect(leakingIn(rows.slice(0, 300))).toEqual([]);
  expect(leakingIn(real)).toEqual(expect.arrayContaining(["born", "salary", "serial"]));
});

it("keeps a list's relation to another column", () => {
  const agreeing = rows.filter(({ tags, member }) => tags.startsWith("paid") === (member === "Y"));
  expect(agreeing.length / rows.length).toBeGreaterThan(0.95);
});

it("meets each code of a pattern once in a lap", () => {
  const sequence = new CodeSequence(`#${slotsOfRun("A")}${slotsOfRun("10")}`, new Random(1));
  expect(new Set(Array.from({ length: 26 * 90 }, () => sequence.next())).size).toBe(26 * 90);
});
