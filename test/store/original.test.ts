import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { readRow } from "../../src/model/feature-table.js";
import { sparsify } from "../../src/runner/steps/sparsify.js";
import { tare } from "../../src/runner/steps/tare.js";
import { openDataset } from "../../src/runner/stored/open.js";
import { describeFile } from "../../src/store/describe.js";
import { readBytes, readFrames, readJson } from "../../src/store/input.js";
import type { MessageName } from "../../src/store/messages.js";
import { readRowTable, readTares } from "../../src/store/rows.js";
import { ValueCodec } from "../../src/store/values.js";
import { decodeMessage, encodeMessage } from "../../src/store/wire.js";
import { ingest } from "../../src/tasks/ingest/ingest.js";
import { hasShared, sharedPath } from "../shared.js";
import { classicType } from "./classic-schema.js";
import { scratch, snapshot } from "./scratch.js";

const at = (path = "") => sharedPath(`loom-store/${path}`);
const open = () => openDataset("penguins", { store: at() });

describe.skipIf(!hasShared)("a store that Loom 0.2 wrote", () => {
  test.each<[string, MessageName]>([
    ["penguins/ingest/diffs.pbs.gz", "Row"],
    ["penguins/samples/sample.0/config.pb.gz", "Config"],
    ["penguins/samples/sample.0/model.pb.gz", "CrossCat"],
    ["penguins/samples/sample.0/assign.pbs.gz", "Assignment"],
    ["penguins/samples/sample.0/groups/mixture.0.pbs.gz", "Group"],
    ["penguins/samples/sample.0/groups/mixture.1.pbs.gz", "Group"],
    ["penguins/samples/sample.0/infer_log.pbs", "LogMessage"],
    ["requests.pbs", "Request"],
    ["responses.pbs", "Response"],
  ])("%s is encoded again to the same bytes", (path, name) => {
    const messages = path.includes(".pbs") ? [...readFrames(at(path))] : [readBytes(at(path))];
    expect(messages.length).toBeGreaterThan(0);
    for (const bytes of messages.map((message) => Buffer.from(message))) {
      expect(bytes.equals(encodeMessage(name, decodeMessage(name, bytes)))).toBe(true);
      const classic = classicType(name);
      expect(bytes.equals(classic.encode(classic.decode(bytes)).finish())).toBe(true);
    }
  });

  test("opens as it is, and its assignments account for its statistics", () => {
    const before = snapshot(at("penguins"));
    const dataset = open();
    expect([dataset.rowCount, dataset.sampleNumbers]).toEqual([344, [0, 1, 2]]);
    expect(dataset.ids()[343]).toBe("p343");
    dataset.samples.forEach(({ kinds }, index) => {
      kinds.forEach(({ components, groupSizes }, kind) => {
        const groupIds = dataset.assignments(index).groupIds[kind];
        for (const component of components) {
          if (!("alphas" in component)) continue;
          const counts = new Uint32Array(component.counts.length);
          dataset.table().columns[component.featureId].forEach((code: number, row: number) => {
            if (code >= 0) counts[code * groupSizes.length + groupIds[row]]++;
          });
          expect(component.counts).toEqual(counts);
        }
      });
    });
    expect(snapshot(at("penguins"))).toEqual(before);
  });

  test("tare and sparsify agree with its own", () => {
    const { features, table, tares } = open();
    const [rows, taresPath, diffs] = [
      at("penguins/ingest/rows.pbs.gz"),
      ...["t.pbs", "d.pbs"].map((name) => join(scratch(), name)),
    ];
    tare(features, rows, taresPath);
    expect(readTares(taresPath, features)).toEqual(tares());
    sparsify(features, rows, taresPath, diffs);
    for (const path of [diffs, at("penguins/ingest/diffs.pbs.gz")]) {
      expect(readRowTable(path, new ValueCodec(features, tares()))).toEqual(table());
    }
  });

  test("our ingest of its input gives its encoding, ids and rows", async () => {
    const options = { schema: at("schema.json"), rows: at("rows.csv"), idField: "id" };
    const { folder } = await ingest({ name: "birds", store: scratch(), ...options });
    const [ours, theirs] = [folder, at("penguins")].map((home) => join(home, "ingest"));
    expect(readJson(join(ours, "encoding.json.gz"))).toEqual(
      readJson(join(theirs, "encoding.json.gz")),
    );
    expect(readBytes(join(ours, "schema_row.pb.gz"))).toEqual(
      readBytes(join(theirs, "schema.pb.gz")),
    );
    expect(readBytes(join(ours, "rowids.csv.gz")).toString()).toBe(
      readBytes(join(theirs, "rowids.csv.gz")).toString().replaceAll("\r", ""),
    );
    const original = open();
    const table = readRowTable(join(ours, "rows.pbs.gz"), new ValueCodec(original.features));
    for (let row = 0; row < 344; row++) {
      expect(readRow(table, row).map(Math.fround)).toEqual(readRow(original.table(), row));
    }
  });

  test("every file prints as text and as JSON", () => {
    const names = readdirSync(at("penguins"), { recursive: true }) as string[];
    for (const name of names.filter(
      (each) => /\.(gz|pbs|txt)$/.test(each) && !/sample\.[12]/.test(each),
    )) {
      const [text, json] = [false, true].map(
        (json) => describeFile(at(`penguins/${name}`), { json }).next().value,
      );
      expect(String(text), name).toMatch(/^[ -~\r\n]+$/);
      expect(() => JSON.parse(json), name).not.toThrow();
    }
  });

  test("a truncated file of it is named, with the command that rebuilds it", () => {
    const store = scratch();
    for (const [name, content] of Object.entries(snapshot(at("penguins")))) {
      const path = join(store, "penguins", name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(
        path,
        Buffer.from(content, "base64").subarray(0, name.endsWith("rows.pbs.gz") ? -1 : undefined),
      );
    }
    expect(() => openDataset("penguins", { store })).toThrow(
      /rows\.pbs\.gz: it is cut short.*loom ingest penguins --schema/,
    );
  });
});
