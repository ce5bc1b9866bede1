import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { appendToLog, beginLog } from "../../src/runner/inference/infer-log.js";
import { SAMPLE, samplePath } from "../../src/store/paths.js";
import { withWriter } from "../../src/store/writer.js";
import { MARKUP, ODD_ID } from "../plot/birds.js";
import { useServer } from "./fixture.js";

const executablePath = process.env.PATH?.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

describe.skipIf(!executablePath && !process.env.CI)("in Chromium", () => {
  const server = useServer({ token: "sesame" });
  const faults: string[] = [];
  let browser: Browser;
  let page: Page;

  const place = () => Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
  const open = (view: string) =>
    page.getByRole("navigation").getByRole("link", { name: view }).click();
  const shown = (text: string) => page.getByText(text).filter({ visible: true }).first().waitFor();
  const cellsOf = (table: string, row: number) =>
    page
      .getByRole("region", { name: table })
      .locator("tbody tr")
      .nth(row)
      .evaluate(({ children }) => Array.from(children, (cell) => cell.textContent));
  const predicted = (size: string) => page.locator("svg text", { hasText: `${size} (` }).waitFor();
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);

  async function downloadBy(button: string): Promise<string> {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("button", { name: button }).click(),
    ]);
    return readFileSync(await download.path(), "utf8");
  }

  beforeAll(async () => {
    if (!executablePath) throw new Error("These tests need chromium on the PATH.");
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    page = await browser.newPage({ viewport: { width: 380, height: 800 } });
    page.setDefaultTimeout(60_000);
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (![server.url, "file:", "data:"].some((start) => request.url().startsWith(start)))
        faults.push(request.url());
    });
    await page.goto(`${server.url}#token=sesame`);
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    expect(faults.splice(0)).toEqual([]);
    expect(await page.locator("img").count()).toBe(0);
    expect(await overflow()).toBe(false);
  });

  it("picks a pair on the map by pointer and by keyboard, and keeps it in the address", async () => {
    const map = page.getByRole("application");
    const { width } = (await map.boundingBox())!;
    const names = await page.locator(".chart svg [text-anchor=end] title").allTextContents();
    await map.click({ position: { x: 0.1 * width, y: 0.3 * width } });
    expect(place()).toEqual({ dataset: "birds", x: names[0], y: names[1] });
    await page.keyboard.press("ArrowDown");
    await expect.poll(() => place().y, { timeout: 30_000 }).toBe(names[2]);
    await page.reload();
    expect(await page.getByLabel("Second column").locator(":checked").textContent()).toBe(names[2]);
    await page.getByLabel("First column").selectOption({ label: "mass" });
    await page.getByLabel("Second column").selectOption({ label: MARKUP });
    await shown("ticks are real rows");
  });

  it("moves the other columns as conditions change, and goes back", async () => {
    await open("What if");
    await page.getByLabel("Column of a new condition").selectOption({ label: "mass" });
    await page.getByRole("button", { name: "Add" }).press("Enter");
    await page.getByRole("slider").press("Home");
    await predicted("small");
    await expect.poll(() => JSON.parse(place().given).mass < 20, { timeout: 30_000 }).toBe(true);
    await page.getByRole("textbox").fill("51");
    await page.keyboard.press("Enter");
    await predicted("large");
    await page.goBack();
    await predicted("small");
  });

  it("downloads rows that are drawn under those conditions", async () => {
    await open("Simulate");
    await page.getByLabel("Rows", { exact: true }).fill("25");
    await page.keyboard.press("Enter");
    const lines = (await downloadBy("Download CSV")).trim().split("\n").slice(1);
    expect(lines).toHaveLength(25);
    expect(lines.filter((line) => line.startsWith("small,")).length).toBeGreaterThan(20);
  });

  it("finds the typo, its row's neighbours, and the gap", async () => {
    await open("Anomalies");
    expect((await cellsOf("The most surprising cells", 0)).slice(0, 3)).toEqual([
      ODD_ID,
      "mass",
      "50",
    ]);
    await page.getByRole("link", { name: ODD_ID }).first().click();
    expect((await cellsOf("Similar rows", 0))[0]).toBe(ODD_ID);
    expect(await cellsOf("Similar rows", 1)).toContain(`${MARKUP}1`);
    await open("Empty cells");
    const [id, column, value] = await cellsOf("Predictions for empty cells", 0);
    expect([id, column, Math.round(Number(value))]).toEqual(["b4", "wing", 9]);
  });

  it("follows a running sample", async () => {
    await open("Inference");
    await shown("Sample 0: 2 kinds");
    const folder = join(server.store, "birds");
    const path = join(folder, samplePath(2, SAMPLE.log));
    await withWriter(folder, { command: "infer", sample: 2 }, async () => {
      mkdirSync(dirname(path));
      beginLog(path);
      const prior = { alpha: 1, discount: 0 };
      const status = {
        round: 1,
        score: -500,
        assignedRows: 60,
        totalRows: 60,
        topology: prior,
        kinds: [],
        microseconds: {},
      };
      appendToLog(path, { ...status, progress: 0.37 });
      await shown("37%");
      expect((await cellsOf("Samples", 2))[1]).toBe("running");
    });
    await shown("stopped");
  });

  it("saves a report that stands alone", async () => {
    const path = join(server.root, "report.html");
    writeFileSync(path, await downloadBy("Save report"));
    await page.goto(pathToFileURL(path).href);
    expect(await page.locator("script").count()).toBe(0);
    expect((await cellsOf("The most surprising cells", 0))[0]).toBe(ODD_ID);
    expect((await cellsOf("Columns", 2))[0]).toBe(MARKUP);
    expect(await page.locator("svg").count()).toBeGreaterThan(10);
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
    const [root, texts] = await page.evaluate((text) => {
      const image = new DOMParser().parseFromString(text, "image/svg+xml");
      const all = [...image.querySelectorAll("title, parsererror")].map((each) => each.textContent);
      return [image.documentElement.constructor.name, all.sort()];
    }, svg);
    expect([root, texts]).toEqual(["SVGSVGElement", [0, 1, 2].map((level) => `${MARKUP}${level}`)]);
  });
});
