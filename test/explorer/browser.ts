import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "csv-parse/sync";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";

const executablePath = process.env.PATH?.split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);

export const lacksChromium = !executablePath && !process.env.CI;
export const [LAPTOP, PHONE] = [1280, 380].map((width) => ({ width, height: 800 }));
export const recordsIn = (csv: string) => parse(csv, { columns: true }) as Record<string, string>[];

export function launchChromium(): Promise<Browser> {
  if (!executablePath) throw new Error("These tests need chromium on the PATH.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Waits until `read` gives what is expected, as a page draws in its own time. */
export const eventually = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: 60_000 });

/** One page for a whole file. After each test, it must have logged nothing, and kept to `origins` and its width. */
export function usePage(origins: () => string[]) {
  let browser: Browser;
  const faults: string[] = [];
  const it = {
    page: undefined as unknown as Page,
    faults,
    place: () => Object.fromEntries(new URLSearchParams(new URL(it.page.url()).hash.slice(1))),
    open: (view: string) =>
      it.page.getByRole("navigation").getByRole("link", { name: view }).click(),
    button: (name: string | RegExp) => it.page.getByRole("button", { name }),
    shown: (text: string | RegExp) =>
      it.page.getByText(text).filter({ visible: true }).first().waitFor(),
    rowsOf: (table: string) => it.page.getByRole("region", { name: table }).locator("tbody tr"),
    cellsOf: (table: string, row: number) =>
      it
        .rowsOf(table)
        .nth(row)
        .evaluate(({ children }) => Array.from(children, (cell) => cell.textContent)),
    async enter(box: Locator, text: string) {
      await box.fill(text);
      await box.press("Enter");
    },
    async saved(act: () => Promise<void>) {
      const [download] = await Promise.all([it.page.waitForEvent("download"), act()]);
      return readFileSync(await download.path());
    },
    downloadBy: async (name: string | RegExp) =>
      String(await it.saved(() => it.button(name).click())),
  };
  beforeAll(async () => {
    browser = await launchChromium();
    const page = (it.page = await browser.newPage({ viewport: PHONE }));
    page.setDefaultTimeout(60_000);
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (![...origins(), "data:", "blob:"].some((start) => request.url().startsWith(start)))
        faults.push(request.url());
    });
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    expect(faults.splice(0)).toEqual([]);
    expect(await it.page.locator("img").count()).toBe(0);
    await eventually(() =>
      it.page.evaluate(() => document.documentElement.scrollWidth > innerWidth),
    ).toBe(false);
  });
  return it;
}
