import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { loadUpload } from "../../src/table/open.js";
import { eventually, lacksChromium, recordsIn, usePage } from "./browser.js";

/** Row 5 has a typo, row 8 a gap, and row 11 a word among the numbers. */
function fruitTable(): string {
  const random = new Random(3);
  const lines = Array.from({ length: 90 }, (_, row) => {
    const [fruit, grams, price] = row % 2 ? ["cherry", 8, 1] : ["orange", 150, 4];
    const near = (usual: number) => (usual * (1 + 0.05 * random.normal())).toFixed(2);
    const mass = { 8: "", 11: "lost" }[row] ?? near(grams);
    return [row === 5 ? "chrery" : fruit, mass, near(price), row % 3].join(";");
  });
  return ["fruit;grams;price;shelf", ...lines].join("\n");
}

describe.skipIf(lacksChromium)("the app, from a file", () => {
  const folder = mkdtempSync(join(tmpdir(), "loom-app-"));
  const path = join(folder, "loom.html");
  const tab = usePage(() => [pathToFileURL(path).href]);
  const { open, button, shown, enter, downloadBy, cellsOf } = tab;
  const choose = (name: string, buffer: Buffer) =>
    tab.page.getByLabel("Choose a file").setInputFiles({ name, mimeType: "", buffer });
  const savedModel = async (which: string) => {
    await tab.page.getByText("Save model").click();
    return tab.saved(() => button(which).click());
  };

  beforeAll(async () => {
    execFileSync(process.execPath, ["dist/loom.js", "app", "-o", path]);
    await tab.page.context().setOffline(true);
    await tab.page.goto(pathToFileURL(path).href);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it("offers an example, whose fit can be watched and stopped", async () => {
    await button(/Try penguins/).click();
    await shown("344 rows");
    await button("Thorough").click();
    await button("Fit the model").click();
    await shown("0 of 8 samples");
    await button("Stop").click();
    await tab.page.getByLabel("Type of species").waitFor();
    // The one that is left reads the table.
    await eventually(() => tab.page.workers().length).toBe(1);
  });

  it("reviews a dropped table, and advises in the page's terms where a type does not fit", async () => {
    const { page } = tab;
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "fruit.csv"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, fruitTable());
    await shown("90 rows and 4 columns");
    await page.getByLabel("Type of shelf").selectOption({ label: "Leave out" });
    await page.getByLabel("Type of grams").selectOption({ label: "Number" });
    expect(await page.getByRole("alert").textContent()).toMatch(
      /"lost" is not a number.* enter "lost" under “Also missing”\.$/,
    );
    expect(await button("Fit the model").isDisabled()).toBe(true);
    await enter(page.getByLabel("Also missing"), "lost");
    await shown("2 empty");
    await button("Fit the model").click();
    await shown("What was learned");
    expect(await page.locator(".size").textContent()).toBe("90 rows · 3 columns");
  });

  it("gives the filled, repaired and synthetic tables, and the report", async () => {
    await open("Empty cells");
    const filled = recordsIn(await downloadBy("filled table"));
    expect([8, 11].map((row) => Number(filled[row].grams) > 100)).toEqual([true, false]);
    await open("Errors");
    await tab.page
      .getByRole("group", { name: "fruit" })
      .getByRole("button", { name: "Accept" })
      .click();
    expect(recordsIn(await downloadBy("repaired table"))[5].fruit).toBe("cherry");
    await open("Synthesize");
    await shown("their audit");
    expect(Object.values(recordsIn(await downloadBy("Download CSV"))[0])).toEqual(
      await cellsOf("New rows", 0),
    );
    const parquet = await loadUpload("rows", await tab.saved(() => button("Parquet").click()));
    expect([parquet.columns[0], parquet.rows.length]).toEqual(["fruit", 90]);
    const report = await downloadBy("Save report");
    expect(report).toMatch(/<title>fruit · loom report.*chrery.*<svg/s);
    expect(report).not.toMatch(/loom (check|repair|synthesize)|<code>/);
  });

  it("opens the models that it saves, and offers what each can answer", async () => {
    const [bare, whole] = [await savedModel("Without the rows"), await savedModel("With the rows")];
    await button("Open another").click();
    await choose("cut.loom", bare.subarray(0, -9));
    await shown("cut.loom is damaged");
    await choose("bare.loom", bare);
    await shown("A model without its rows");
    expect(await tab.page.getByRole("navigation").getByRole("link").allTextContents()).toEqual([
      "Overview",
      "Dependence",
      "What if",
      "Predict",
      "Synthesize",
    ]);
    for (const view of ["Dependence", "What if", "Synthesize", "Predict"]) {
      await open(view);
      await eventually(() => tab.page.locator("[aria-busy=true]").count()).toBe(0);
      expect(await tab.page.getByRole("alert").allTextContents()).toEqual([]);
    }
    await enter(tab.page.getByRole("textbox", { name: "grams" }), "148");
    await eventually(() => tab.page.locator("output").textContent()).toMatch(/^orange/);
    await button("Open another").click();
    await choose("fruit.loom", whole);
    await tab.page.getByRole("link", { name: /probable error.*chrery/ }).waitFor();
    expect(tab.place().dataset).toBe("fruit 2");
  });
});
