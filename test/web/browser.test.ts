import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import iconv from "iconv-lite";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { packageFile } from "../../src/common/node/package-file.js";
import * as inNode from "../../src/index.js";
import { formatCsv } from "../../src/table/write/csv.js";
import { rowsOf, SCHEMA } from "../boost/table.js";
import { lacksChromium, launchChromium } from "../explorer/browser.js";
import { fixturePath, nearly } from "../store/recorded.js";

/** In the page. */
declare const loom: typeof inNode;
declare const chosen: () => File;

const POLICY = "default-src 'none'; script-src file: 'wasm-unsafe-eval'; worker-src blob:";
const app = mkdtempSync(join(tmpdir(), "loom-test-"));
mkdirSync(join(app, "node_modules"));
symlinkSync(packageFile("."), join(app, "node_modules/loom-crosscat"), "junction");
afterAll(() => rmSync(app, { recursive: true }));

/** As `esbuild --bundle --minify` would in a project that has installed loom. */
async function bundled(contents: string): Promise<Uint8Array> {
  const stdin = { contents, resolveDir: app };
  const { outputFiles, warnings } = await build({
    stdin,
    bundle: true,
    minify: true,
    write: false,
  });
  expect(warnings).toEqual([]);
  return outputFiles[0].contents;
}

it("keeps an app that only loads and predicts under 300 kB gzipped", async () => {
  const script = await bundled(
    'import { load, LoomError } from "loom-crosscat"; load(file).then((model) => model.predict("a"), LoomError);',
  );
  expect(gzipSync(script).length).toBeLessThan(300_000);
});

describe.skipIf(lacksChromium)(
  "the library in Chromium, with neither eval nor shared memory",
  () => {
    const faults: string[] = [];
    let browser: Browser;
    let page: Page;

    async function choose(name: string, content: string | Uint8Array): Promise<string> {
      const path = join(app, name);
      writeFileSync(path, content);
      await page.setInputFiles("input", path);
      return path;
    }

    beforeAll(async () => {
      const script = `import * as loom from "loom-crosscat";
      Object.assign(globalThis, { loom, chosen: () => document.querySelector("input").files[0] });`;
      writeFileSync(join(app, "app.js"), await bundled(script));
      writeFileSync(
        join(app, "index.html"),
        `<meta http-equiv="Content-Security-Policy" content="${POLICY}"><input type="file"><script src="app.js"></script>`,
      );
      browser = await launchChromium();
      page = await browser.newPage();
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
      await page.goto(pathToFileURL(join(app, "index.html")).href);
      expect(await page.evaluate(() => typeof SharedArrayBuffer)).toBe("undefined");
    });
    afterAll(() => browser?.close());
    afterEach(() => expect(faults.splice(0)).toEqual([]));

    it("fits a File on workers, and answers as Node does", async () => {
      const rows = rowsOf(400, 1);
      const path = await choose(
        "waves.csv",
        formatCsv([Object.keys(rows[0]), ...rows.map(Object.values)]),
      );
      const options = { schema: SCHEMA, samples: 2, passes: 60, seed: 7, target: "y" };
      const asked = rowsOf(5, 2);
      const workers: string[] = [];
      page.on("worker", (worker) => workers.push(worker.url()));
      const { stages, answers, file } = await page.evaluate(
        async ([options, asked]) => {
          const stages = new Set<string>();
          const model = await loom.fit(chosen(), {
            ...options,
            threads: 2,
            onProgress: ({ stage }) => stages.add(stage),
          });
          return {
            stages: [...stages],
            answers: [
              model.predict(asked, { target: "y" }),
              model.simulate({ count: 5, seed: 1 }),
              model.synthesize({ count: 5, seed: 1 }),
            ],
            file: [...model.export()],
          };
        },
        [options, asked] as const,
      );
      expect(stages).toEqual(["survey", "ingest", "infer", "boost"]);
      expect(workers.length).toBe(3);

      const model = await inNode.fit(path, { ...options, threads: 1 });
      const predicted = model.predict(asked, { target: "y" });
      expect(predicted).not.toEqual(model.predict(asked, { target: "y", mixtureOnly: true }));
      const expected = [
        predicted,
        model.simulate({ count: 5, seed: 1 }),
        model.synthesize({ count: 5, seed: 1 }),
      ];
      // The engines' exp and log differ in the last bit.
      expect(answers).toEqual(nearly(expected, 7));
      const carried = await inNode.load(Uint8Array.from(file));
      expect(carried.predict(asked, { target: "y" })).toEqual(nearly(predicted, 7));
    });

    it("stops its workers when aborted, and rejects with the reason", async () => {
      const outcome = await page.evaluate(
        async (rows) => {
          const stopper = new AbortController();
          const onProgress = ({ stage, fraction = 0 }: inNode.Progress): void => {
            if (stage === "infer" && fraction > 0) stopper.abort("enough");
          };
          return loom
            .fit(rows, { time: "1h", threads: 1, onProgress, signal: stopper.signal })
            .catch(String);
        },
        rowsOf(50, 1),
      );
      expect(outcome).toBe("enough");
      await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
    });

    it("loads a file that Node wrote", async () => {
      const path = fixturePath("model-file-1/model.loom");
      await page.setInputFiles("input", path);
      const drawn = await page.evaluate(async () =>
        (await loom.load(chosen())).simulate({ count: 3 }),
      );
      expect(drawn).toEqual(nearly((await inNode.load(path)).simulate({ count: 3 }), 7));
    });

    const table = (name: string): Buffer =>
      readFileSync(packageFile(`test/table/fixtures/${name}`));
    const text = (words: string[]): string =>
      `word;n\n${words
        .map((word, n) => `"${word};";${n},5\n`)
        .join("")
        .repeat(9)}`;
    it.each<[string, Uint8Array]>([
      ["a.parquet", table("pandas-times.parquet")],
      ["a.arrow", table("polars-types.arrow")],
      ["a.xlsx", table("openpyxl.xlsx")],
      ["a.csv.gz", gzipSync(text(["a", "b"]))],
      ["utf-16.csv", iconv.encode(text(["é", "京都"]), "utf-16")],
      ["western.csv", iconv.encode(text(["café", "“Müller”", "€"]), "windows-1252")],
      ["dos.csv", iconv.encode(text(["Müller", "Größe", "Ångström"]), "cp850")],
      ["japanese.csv", iconv.encode(text(["ひらがな", "東京"]), "shift_jis")],
    ])("reads %s as Node does", async (name, content) => {
      const path = await choose(name, content);
      expect(await page.evaluate(() => loom.guessSchema(chosen()))).toEqual(
        await inNode.guessSchema(path),
      );
    });

    it("says what is wrong, or works only in Node", async () => {
      await choose("cut.csv.gz", gzipSync(text(["a", "b"])).subarray(0, -9));
      const messages = await page.evaluate(async () => {
        const attempts = [
          loom.fit(chosen()),
          loom.load(chosen()),
          loom.fit("penguins.csv"),
          loom.fit([{ a: 1 }], { name: "kept" }),
        ];
        const messageOf = (error: Error): unknown =>
          error instanceof loom.LoomError && error.message;
        return Promise.all(attempts.map((attempt) => attempt.catch(messageOf)));
      });
      const starts = [
        /^cut.csv.gz is a damaged gzip/,
        /^cut.csv.gz is not a model/,
        /no paths/,
        /no store/,
      ];
      expect(messages).toEqual(starts.map((start) => expect.stringMatching(start)));
    });
  },
);
