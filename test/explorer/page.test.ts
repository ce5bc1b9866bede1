import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { Session } from "../../src/preql/session.js";
import { appendToLog, beginLog } from "../../src/runner/inference/infer-log.js";
import { readModelFile } from "../../src/runner/model-file/read.js";
import { SAMPLE, samplePath } from "../../src/store/paths.js";
import { withWriter } from "../../src/store/writer.js";
import { saveDataset } from "../../src/tasks/save.js";
import { MARKUP, ODD_ID } from "../plot/birds.js";
import { buildModel } from "../preql/built-model.js";
import { useServer } from "../server/fixture.js";
import { eventually, lacksChromium, LAPTOP, PHONE, recordsIn, usePage } from "./browser.js";
import { buildTrips, LONG_NAME, riderOf, SPACED_ID } from "./trips.js";

describe.skipIf(lacksChromium)("in Chromium", () => {
  const server = useServer({ token: "sesame" });
  const tab = usePage(() => [server.url, "file:"]);
  const { place, open, button, shown, rowsOf, cellsOf, enter, downloadBy } = tab;
  const visit = (view: string, more = {}, dataset = "trips") =>
    tab.page.goto(`${server.url}#${new URLSearchParams({ dataset, view, ...more })}`);
  const box = (name: string) =>
    tab.page.getByLabel(name, { exact: true }).and(tab.page.locator("input"));
  const options = () => tab.page.getByRole("listbox").getByRole("option");
  const given = () => JSON.parse(place().given ?? "{}");
  const predicted = (text: string) =>
    tab.page.locator("svg text", { hasText: `${text} (` }).waitFor();
  const firstPanel = () => tab.page.locator(".panels svg").first().getAttribute("aria-label");
  /** The browser logs each request that fails, as these are meant to. */
  const forgetRefusals = () =>
    tab.faults.push(
      ...tab.faults.splice(0).filter((each) => !each.startsWith("Failed to load resource")),
    );

  beforeAll(async () => {
    await saveDataset((await buildTrips()).dataset, "trips", { store: server.store });
    await tab.page.goto(`${server.url}#token=sesame`);
  });

  it("opens on an overview that leads to the errors", async () => {
    await shown("What was learned");
    expect(place()).toEqual({ dataset: "trips" });
    await shown("18 empty cells");
    await shown(/The model (is like|gets parts)/);
    await tab.page.getByRole("link", { name: /probable errors.*aiprort/ }).click();
    await shown("What is probably wrong");
  });

  it("marks a finding in its row, and repairs only what is accepted", async () => {
    const [typo, slip] = ["14", "22"].map((name) =>
      tab.page.getByRole("article", { name, exact: true }),
    );
    expect(await typo.locator(".marked").textContent()).toBe("kindaiprort");
    expect(await typo.textContent()).toMatch(new RegExp(`${riderOf(13)}.*kind: typo`));
    await typo.getByRole("button", { name: "Accept" }).dblclick();
    await slip.getByRole("button", { name: "Reject" }).click();
    await tab.page.reload();
    await shown("1 accepted, 1 rejected");
    const repaired = async () => {
      const rows = recordsIn(await downloadBy("repaired table"));
      return [rows.length, rows[13].kind, rows[21].miles];
    };
    expect(await repaired()).toEqual([600, "airport", "412"]);
    await enter(slip.getByRole("textbox"), "4.5");
    await tab.page.getByRole("article", { name: "600" }).getByText("Remove the row").click();
    expect(await repaired()).toEqual([599, "airport", "4.5"]);
    expect(JSON.parse(await downloadBy("list of changes"))).toMatchObject([
      { op: "set", id: "14", column: "kind", value: "airport", was: "aiprort" },
      { op: "set", id: "22", column: "miles", value: "4.5" },
      { op: "removeRows", ids: ["600"] },
    ]);
  });

  it("keeps the focus in the dataset picker", async () => {
    await open("Dependence");
    await tab.page.getByLabel("Dataset").press("ArrowUp");
    await eventually(() => tab.page.title()).toMatch(/^birds/);
    expect(await tab.page.locator(":focus").getAttribute("aria-label")).toBe("Dataset");
  });

  it("picks a pair on the map by pointer and by keyboard, and shows its strength", async () => {
    const { page } = tab;
    await page
      .locator(".chart svg title", { hasText: "wing" })
      .first()
      .waitFor({ state: "attached" });
    const map = page.getByRole("application");
    const { width } = (await map.boundingBox())!;
    const names = await page.locator(".chart svg [text-anchor=end] title").allTextContents();
    await map.click({ position: { x: 0.1 * width, y: 0.3 * width } });
    expect(place()).toEqual({ dataset: "birds", view: "dependence", x: names[0], y: names[1] });
    const strength = (await page.locator(".tip b").textContent())!;
    await eventually(() => page.locator("output").textContent()).toBe(`Strength ${strength}`);
    await page.keyboard.press("ArrowDown");
    await eventually(() => place().y).toBe(names[2]);
    await page.reload();
    expect(await page.getByLabel("Second column").locator(":checked").textContent()).toBe(names[2]);
    await page.getByLabel("First column").selectOption({ label: "mass" });
    await page.getByLabel("Second column").selectOption({ label: MARKUP });
    await shown("ticks are real rows");
  });

  it("shows markup in names, ids and cells as text", async () => {
    await open("Anomalies");
    expect((await cellsOf("The most surprising cells", 0)).slice(0, 2)).toEqual([
      `${ODD_ID}mass`,
      "50",
    ]);
    await tab.page.getByRole("link", { name: ODD_ID }).first().click();
    expect((await cellsOf("Similar rows", 0))[0]).toBe(ODD_ID);
    expect(await cellsOf("Similar rows", 1)).toContain(`${MARKUP}1`);
  });

  it("moves the other columns as conditions change, and goes back", async () => {
    await open("What if");
    await enter(box("Add a condition"), "mas");
    await tab.page.getByRole("slider").press("Home");
    await predicted("small");
    await eventually(() => given().mass < 20).toBe(true);
    await enter(box("mass"), "51");
    await predicted("large");
    await tab.page.goBack();
    await predicted("small");
  });

  it("draws rows under those conditions, and reads a count as people write it", async () => {
    await tab.page.getByRole("link", { name: "Draw such rows" }).click();
    await enter(box("Rows"), "lots");
    await shown("Type a whole number of at least 1.");
    await enter(box("Rows"), "1,000");
    const rows = recordsIn(await downloadBy("Download CSV"));
    expect(rows).toHaveLength(1000);
    expect(rows.filter(({ size }) => size === "small").length).toBeGreaterThan(800);
  });

  it("ranks the panels afresh when a value changes", async () => {
    await visit("what-if", { given: '{"kind":"airport"}' });
    await eventually(firstPanel).toMatch(/^miles/);
    await button("clinic").click();
    await eventually(firstPanel).toMatch(/^age/);
    await shown(/stands for any value that its column has not had/);
  });

  it("searches all of a column's levels, in order, and adds none by typing", async () => {
    await enter(box("Add a condition"), "zone");
    await tab.page.getByRole("group", { name: "zone" }).getByLabel("Any of several").check();
    const [before, levels] = [given().zone, box("Values of zone")];
    await levels.click();
    await shown("550 to choose from");
    expect(await options().nth(10).textContent()).toMatch(/^Zone 10 /);
    await eventually(async () => {
      await options().last().scrollIntoViewIfNeeded();
      return options().count();
    }).toBe(550);
    await levels.pressSequentially("e 549");
    expect(given().zone).toBe(before);
    await levels.press("Enter");
    await eventually(() => given().zone).toEqual([before, "Zone 549"]);
    await button("Remove the condition on kind").dblclick();
    expect(Object.keys(given())).toEqual(["zone"]);
  });

  it("gives a date's ends room, and a slider its column's zero", async () => {
    await tab.page.setViewportSize(LAPTOP);
    await enter(box("Add a condition"), "start");
    for (const end of [box("start from"), box("start to")]) {
      expect(await end.inputValue()).toMatch(/2021.*:30$/);
      expect(await end.evaluate((input) => input.scrollWidth <= input.clientWidth)).toBe(true);
    }
    await enter(box("Add a condition"), "tip");
    await box("tip, slider").press("Home");
    await eventually(() => Number(given().tip)).toBe(0);
  });

  it("takes a typed range for one, and advises on other text in the page's terms", async () => {
    await visit("what-if", { given: '{"age":"35"}' });
    await enter(box("age"), "young");
    await shown(/Type one value, such as \d+, or choose Between/);
    await eventually(() => tab.page.locator(".failure").textContent()).toBe(
      'Column "age": "young" is not a number.',
    );
    await enter(box("age"), "20-40");
    await eventually(() => given().age).toEqual({ gte: "20", lte: "40" });
    await eventually(() => tab.page.getByRole("alert").count()).toBe(0);
    forgetRefusals();
  });

  it("keeps Expected in view, marks the odd cell, and returns to the same place", async () => {
    const { page } = tab;
    await open("Anomalies");
    const table = page.getByRole("region", { name: "The most surprising cells" });
    await table.getByText(LONG_NAME).waitFor();
    expect(await table.evaluate((each) => each.scrollWidth <= each.clientWidth)).toBe(true);
    await page.getByLabel("Column", { exact: true }).selectOption({ label: "miles" });
    await button("Show more").first().click();
    const link = rowsOf("The most surprising cells").nth(35).getByRole("link");
    await link.scrollIntoViewIfNeeded();
    const offset = await page.evaluate(() => scrollY);
    expect(offset).toBeGreaterThan(500);
    await link.click();
    expect(await page.locator(".marked").textContent()).toMatch(/^miles[\d.]+ expected [\d.]+$/);
    await page.goBack();
    await eventually(() => page.evaluate(() => scrollY)).toBe(offset);
    expect(await rowsOf("The most surprising cells").count()).toBe(40);
  });

  it("keeps one view's column from another, and remembers it", async () => {
    await tab.page.getByLabel("Column", { exact: true }).selectOption({ label: "age" });
    await open("Empty cells");
    await shown("What the empty cells probably hold");
    await open("Anomalies");
    await eventually(() => place().column).toBe("age");
    await tab.page.setViewportSize(PHONE);
  });

  it.each([
    ["age", "floor"],
    ["coupon", "age"],
  ])("fills %s alone, with the values that it shows", async (column, other) => {
    await visit("gaps", { column });
    await eventually(async () => (await cellsOf("Predictions for empty cells", 0))[1]).toBe(column);
    const [name, , value] = await cellsOf("Predictions for empty cells", 0);
    const rows = recordsIn(await downloadBy(`${column} filled`));
    expect(rows.find(({ rider, trip }) => `${rider} #${trip}` === name)![column]).toBe(value);
    expect([column, other].map((each) => rows.some((row) => row[each] === ""))).toEqual([
      false,
      true,
    ]);
  });

  it("finds any row by its id or its text", async () => {
    await open("Similar rows");
    await box("Find a row").fill(riderOf(580).toUpperCase());
    await options().filter({ hasText: "#581" }).click();
    await tab.page.getByRole("heading", { name: riderOf(580) }).waitFor();
    await enter(box("Find a row"), "x 591");
    await eventually(() => place().row).toBe(SPACED_ID);
    await eventually(async () => (await cellsOf("Similar rows", 0))[0]).toContain(SPACED_ID);
  });

  it("says so when no row is alike", async () => {
    const rows = ["a", "b", "c"].map((level) => ({ x: level, y: level }));
    const types = { x: "categorical", y: "categorical" };
    const { dataset } = await buildModel(rows, types, [[{ groups: [0, 0, 0] }]]);
    await saveDataset(dataset, "strangers", { store: server.store });
    await visit("similar", {}, "strangers");
    await shown("No other row is much like this one.");
  });

  it("predicts a column from a form, and for a file", async () => {
    await visit("predict", { column: "kind" });
    await enter(box("age"), "82");
    await eventually(() => tab.page.locator("output").textContent()).toMatch(/^clinic \(/);
    await tab.page.locator("svg text", { hasText: "age = 82" }).waitFor();
    await shown("predicted right");
    const file = {
      name: "new.csv",
      mimeType: "text/csv",
      buffer: Buffer.from("miles,age\n21,33\n4,33\n"),
    };
    const saved = await tab.saved(() => tab.page.getByLabel("Choose a file").setInputFiles(file));
    expect(recordsIn(String(saved)).map(({ value }) => value)).toEqual(["airport", "city"]);
  });

  it("audits the synthetic rows that it gives", async () => {
    await visit("synthesize", { count: 80 });
    await shown(/Synthetic rows (pass|fail) their audit/);
    expect(await rowsOf("Audit").count()).toBe(8);
    const rows = recordsIn(await downloadBy("Download CSV"));
    expect(rows).toHaveLength(80);
    expect(Object.values(rows[0])).toEqual(await cellsOf("New rows", 0));
  });

  it("saves the model as a file", async () => {
    await tab.page.getByText("Save model").click();
    const fit = readModelFile(await tab.saved(() => button("Without the rows").click()));
    expect([fit.samples.length, new Session(fit).has("rows")]).toEqual([1, false]);
  });

  it("recovers when the server comes back", async () => {
    await server.restart(async () => {
      await visit("similar", { row: "300" });
      await shown("The server does not answer");
    });
    await tab.page.getByRole("heading", { name: riderOf(299) }).waitFor();
    await eventually(() => tab.page.getByRole("alert").count()).toBe(0);
    forgetRefusals();
  });

  it("follows a running sample", async () => {
    await visit("inference", {}, "birds");
    await shown("Sample 0: 2 kinds");
    const folder = join(server.store, "birds");
    const path = join(folder, samplePath(2, SAMPLE.log));
    await withWriter(folder, { command: "infer", sample: 2 }, async () => {
      mkdirSync(dirname(path));
      beginLog(path);
      const status = {
        round: 1,
        score: -500,
        assignedRows: 60,
        totalRows: 60,
        topology: { alpha: 1, discount: 0 },
        kinds: [],
        microseconds: {},
      };
      appendToLog(path, { ...status, progress: 0.4 });
      await shown("Running at 80%");
      expect((await cellsOf("Samples", 2)).slice(1, 3)).toEqual(["running", "40%"]);
      await tab.page.locator("svg text", { hasText: "Sample 2" }).waitFor();
    });
    await shown("Stopped at 80%");
  });

  it("saves a report that stands alone", async () => {
    const path = join(server.root, "report.html");
    writeFileSync(path, await downloadBy("Save report"));
    await tab.page.goto(pathToFileURL(path).href);
    expect(await tab.page.locator("script").count()).toBe(0);
    expect((await cellsOf("The most surprising rows", 0))[0]).toContain(ODD_ID);
    expect((await cellsOf("Columns", 2))[0]).toBe(MARKUP);
    expect(await tab.page.locator("svg").count()).toBeGreaterThan(10);
  });

  it("reads a plot as well-formed SVG, in which names are text", async () => {
    const options = {
      method: "POST",
      headers: { authorization: "Bearer sesame" },
      body: JSON.stringify({ target: MARKUP }),
    };
    const svg = await (
      await fetch(`${server.url}datasets/birds/plots/distribution`, options)
    ).text();
    const [root, texts] = await tab.page.evaluate((text) => {
      const image = new DOMParser().parseFromString(text, "image/svg+xml");
      const all = [...image.querySelectorAll("title, parsererror")].map((each) => each.textContent);
      return [image.documentElement.constructor.name, all.sort()];
    }, svg);
    expect([root, texts]).toEqual(["SVGSVGElement", [0, 1, 2].map((level) => `${MARKUP}${level}`)]);
  });
});
