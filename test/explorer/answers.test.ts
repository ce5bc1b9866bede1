import { expect, it } from "vitest";
import type { ViewName } from "../../src/explorer/answers/declarations.js";
import { answerView, type ViewAnswer } from "../../src/explorer/answers/index.js";
import { forPage } from "../../src/explorer/page/advice.js";
import { rangeIn } from "../../src/explorer/page/conditions.js";
import { wholeNumberIn } from "../../src/explorer/page/inputs.js";
import { placeOf } from "../../src/explorer/page/place.js";
import { logpGainText } from "../../src/explorer/page/views/gain.js";
import { Session } from "../../src/preql/session.js";
import { buildModel } from "../preql/built-model.js";
import { recordsIn } from "./browser.js";
import { buildTrips, LONG_NAME, riderOf, SPACED_ID } from "./trips.js";

const { dataset, model } = await buildTrips();
const session = new Session(dataset);
const view = <Name extends ViewName>(name: Name, input = {}, of = session) =>
  answerView(of, name, input).result as ViewAnswer<Name>;

it("matches rows without regard to case, accents, spaces or word order, the best first", () => {
  const found = (text: string) => view("matches", { text, top: 3 }).rows;
  expect(found("featherstone RENEE")[0].row).toMatchObject({ id: "22", name: LONG_NAME });
  expect(found("x 591").map(({ row }) => row.id)).toEqual([SPACED_ID]);
  expect(found("59").map(({ row }) => row.id)).toEqual(["59", "590", "592"]);
  expect(found("aipro")).toMatchObject([{ row: { name: riderOf(13) }, place: 2 }]);
  expect(view("matches", { text: "clinic", top: 3 }).total).toBe(200);
});

it("places a typed date on its slider by the column's own order of day and month", () => {
  const { stops } = view("outline").columns.find(({ name }) => name === "start")!;
  const [january, october] = ["10/01/2021", "01/10/2021"].map(
    (text) => view("stop", { column: "start", text }) / stops.length,
  );
  expect([january < 0.1, october > 0.75]).toEqual([true, true]);
});

it("outlines a model without its rows", () => {
  const { name, transforms, features, samples, sampleNumbers } = dataset;
  const bare = new Session({ name, transforms, features, samples, sampleNumbers });
  const { columns, rowCount } = view("outline", {}, bare);
  const [kind, , , , , tip] = columns;
  expect([rowCount, kind.levels, Number(tip.stops[0])]).toEqual([
    undefined,
    ["aiprort", "airport", "city", "clinic"],
    0,
  ]);
});

it("says which fills a confidence leaves out of the file", () => {
  const fills = view("gaps", { confidence: 0.95, top: 20 });
  const table = model.impute({ table: true, confidence: 0.95, onWarning() {} });
  expect(new Set(fills.map(({ isMade }) => isMade)).size).toBe(2);
  for (const { row, column, isMade } of fills)
    expect(table.find(({ trip }) => trip === row.id)![column] !== null).toBe(isMade);
});

it("removes an accepted row, and passes over a change whose cell has changed since", () => {
  const changes = [
    { id: "2", column: null, value: "", was: JSON.stringify(view("row", { id: "2" }).cells) },
    { id: "3", column: null, value: "", was: "[]" },
    { id: "1", column: "kind", value: "clinic", was: "airport" },
  ];
  const { result, warnings } = answerView(session, "repaired", { changes });
  const [first, second] = recordsIn(result as string);
  expect([first.kind, second.trip]).toEqual(["city", "3"]);
  expect(warnings).toEqual([expect.stringContaining("2 accepted changes")]);
});

it("leaves harmless cells of the repaired table as they were, and guards a formula", async () => {
  const rows = ["+44 20 7946 0000", "-", "=1+1"].map((phone) => ({ phone, kind: "a" }));
  const built = await buildModel(rows, { phone: "unused", kind: "categorical" }, [
    [{ groups: [0, 0, 0] }],
  ]);
  const changes = [{ id: "0", column: "kind", value: "b", was: "a" }];
  expect(view("repaired", { changes }, new Session(built.dataset))).toBe(
    "phone,kind\n+44 20 7946 0000,b\n-,a\n'=1+1,a\n",
  );
});

it("scores a column that the others fix above its baseline, and noise no better", () => {
  const scores = (target: string) =>
    view("accuracy", { target }) as { right: number[]; error: number[] };
  expect(scores("kind").right[0]).toBeGreaterThan(0.97);
  expect(scores("kind").right[1]).toBeCloseTo(1 / 3, 1);
  expect(scores("tip").error[0] / scores("tip").error[1]).toBeCloseTo(1, 1);
  // The mean absolute deviation of a Gaussian is 0.8 σ.
  expect(scores("age").error[0]).toBeCloseTo(0.8 * 3, 0);
});

it("does not hold rows that meet conditions against the whole table", () => {
  const { audit } = view("synthetic", { count: 60, given: { kind: "clinic" } });
  const verdicts = Object.fromEntries(audit.parts.map(({ part, verdict }) => [part, verdict]));
  expect(verdicts).toMatchObject({ columns: "not judged", pairs: "not judged", copies: "pass" });
});

it("reads ranges and counts as people write them", () => {
  const ranges = ["20-40", "-5--1", "1.5 to 2", ">= 3", "-4", "1e-5"].map((text) =>
    rangeIn(text, false),
  );
  expect(ranges).toEqual([
    { gte: "20", lte: "40" },
    { gte: "-5", lte: "-1" },
    { gte: "1.5", lte: "2" },
    { gte: "3" },
    undefined,
    undefined,
  ]);
  expect(rangeIn("2021-03", true)).toBeUndefined();
  expect(rangeIn("2021-03 - 2021-05", true)).toEqual({ gte: "2021-03", lte: "2021-05" });
  expect(["1,000", "1 000 000", "1.000", "1.5", "1,00"].map((text) => wholeNumberIn(text))).toEqual(
    [1000, 1e6, 1000, NaN, NaN],
  );
});

it("words advice for a page, and leaves the user's text alone", () => {
  expect(forPage('"a. B --c" is odd. If it is data, use --all-rows.', true)).toBe(
    '"a. B --c" is odd.',
  );
  expect(forPage("Too few. Widen it, or lower --min-count.", true)).toBe(
    "Too few. Widen it, or lower “Hide among”.",
  );
  expect(forPage("Too many. Ask for less, or name some with --among.", true)).toBe(
    "Too many. Ask for less.",
  );
  expect(forPage('Gaps. So, declare "a" optional_real, "b" optional_date.', false)).toBe(
    'Gaps. So, press “Change types” and tick “Empty means none” for "a", "b".',
  );
  const advice = "Still rising. Run `loom infer x --more`, and see.";
  expect([true, false].map((hasTerminal) => forPage(advice, hasTerminal))).toEqual([
    advice,
    "Still rising.",
  ]);
});

it("names types as the app's list does, where there is no terminal", () => {
  const advice = 'It has "declare it real". Declare it id, text or unused.';
  expect([true, false].map((hasTerminal) => forPage(advice, hasTerminal))).toEqual([
    advice,
    'It has "declare it real". Give it the type “Names the rows”, “Text” or “Leave out”.',
  ]);
});

it("leads a bookmark of the view simulate to the plain draws", () => {
  expect(placeOf("#view=simulate&count=7")).toEqual({
    view: "synthesize",
    kind: "simulated",
    count: "7",
  });
});

it("counts a longer run as a help only where the samples gain together", () => {
  expect(logpGainText([-9, -9, -9], [-8.8, -8.7, -8.9])).toMatch(/has helped.*9.00 to .8.80/);
  expect(logpGainText([-9, -9, -9], [-8, -9.6, -8.8])).toContain("not clearly");
});
