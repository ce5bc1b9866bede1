import { request } from "node:http";
import { join } from "node:path";
import { tableFromIPC } from "@uwdata/flechette";
import { describe, expect, it } from "vitest";
import { MEDIA_TYPES } from "../../src/common/media-types.js";
import { PLOTS } from "../../src/plot/declarations.js";
import { ask } from "../../src/preql/ask.js";
import { hyphenated } from "../../src/preql/declaration.js";
import { type QuestionName, QUESTIONS } from "../../src/preql/questions.js";
import { ProtocolSession } from "../../src/runner/query/protocol.js";
import { encodeFrame } from "../../src/store/framing.js";
import { ValueCodec } from "../../src/store/values.js";
import { saveDataset } from "../../src/tasks/save.js";
import { buildBirds } from "../plot/birds.js";
import { buildModel } from "../preql/built-model.js";
import { useServer } from "./fixture.js";

const limits = { maxBody: 0.1, maxCount: 1e6, maxCells: 3000, timeout: 100 };
const server = useServer({ limits, token: "sesame" });
const authorization = "Bearer sesame";

function post(
  route: string,
  body: unknown = {},
  { accept = "*/*", dataset = "birds", signal = undefined as AbortSignal | undefined } = {},
) {
  const isRaw = body instanceof FormData || body instanceof Uint8Array || typeof body === "string";
  return fetch(`${server.url}datasets/${dataset}/${route}`, {
    method: "POST",
    headers: { accept, authorization },
    body: isRaw ? (body as BodyInit) : JSON.stringify(body),
    signal,
  });
}

async function refusalOf(...args: Parameters<typeof post>) {
  const response = await post(...args);
  return `${response.status} ${(await response.json()).error}`;
}

const rows = [
  { size: "small", mass: null, wing: 4 },
  { size: null, mass: 50, wing: 9 },
];
const given = { mass: { gt: 30 }, ["__proto__"]: true };
const draws = 50;
const OPTIONS: Partial<Record<QuestionName, Record<string, unknown>>> = {
  logp: { rows },
  probability: { event: given },
  predict: { target: "size", given },
  distribution: { target: "wing", bins: 5 },
  uncertainty: { target: "size" },
  variability: { target: "wing" },
  inconsistency: { rows },
  drift: { rows },
  audit: { rows },
  explain: { target: "size", given },
  draw: { id: "b4" },
  surprisal: { top: 2 },
  rowsim: { ids: ["b0", "b1"] },
  similar: { rows },
  search: { id: "b0" },
  group: { column: "size" },
  cluster: { count: 2 },
  datum: { id: "b0" },
  entropy: { columns: ["size"] },
  mi: { draws },
  relate: { draws },
  refine: { targets: ["size"], given, draws },
  support: { targets: ["size"], given, draws },
  infoProp: { targets: ["size"], predictors: ["wing"], draws },
  predictors: { targets: ["size"], top: 1, draws },
};

describe("questions", () => {
  it.each(Object.keys(QUESTIONS) as QuestionName[])(
    "%s answers as the library does",
    async (name) => {
      const options = OPTIONS[name] ?? {};
      const expected = ask(server.session, name, options, { onWarning() {} });
      const { result, error } = await (await post(hyphenated(name), options)).json();
      expect(error).toBeUndefined();
      const named = name === "summary" ? { ...(expected as object), name: "birds" } : expected;
      expect(JSON.stringify(result)).toBe(JSON.stringify(named));
    },
  );

  it("takes and gives Arrow, with warnings in a header", async () => {
    const accept = MEDIA_TYPES.arrow;
    const drawn = await (await post("simulate", { count: 3 }, { accept })).blob();
    const records = (await (await post("simulate", { count: 3 })).json()).result;
    const form = new FormData();
    form.set("rows", drawn);
    const scores = tableFromIPC(await (await post("logp", form, { accept })).arrayBuffer());
    expect(scores.toArray()).toEqual((await (await post("logp", { rows: records })).json()).result);

    const { headers } = await post("logp", { rows: [{ size: "tiny", mass: 20 }] }, { accept });
    expect(JSON.parse(decodeURIComponent(headers.get("loom-warnings")!))[0]).toContain('"tiny"');
  });

  it.each([
    ["text/csv;q=0.2, application/json", MEDIA_TYPES.json],
    [`${MEDIA_TYPES.arrow};q=0.5, TEXT/CSV; charset=utf-8; q=0.9`, MEDIA_TYPES.csv],
    ["text/csv;q=0, */*", MEDIA_TYPES.json],
    ["text/csv, */*", MEDIA_TYPES.csv],
    ["application/json;q=0.1, text/*", MEDIA_TYPES.csv],
    ["text/html", MEDIA_TYPES.json],
  ])("answers Accept: %s with %s", async (accept, type) => {
    const { headers } = await post("simulate", { count: 1 }, { accept });
    expect(headers.get("content-type")).toContain(type);
  });

  it("fills an uploaded CSV in its own spelling", async () => {
    const form = new FormData();
    form.set("options", JSON.stringify({ estimate: "mode" }));
    form.set("rows", new Blob(["size;wing\n;9,0\n;4,0\n"]));
    const text = await (await post("predict", form, { accept: "text/csv" })).text();
    expect(text).toBe('size,wing\nlarge,"9,0"\nsmall,"4,0"\n');
  });

  it("speaks the protobuf protocol", async () => {
    const { dataset } = server.session;
    const data = new ValueCodec(dataset.features).diff(server.session.codec.encode({ mass: 20 }));
    const frames = Buffer.concat(
      ["a", "b"].map((id) => encodeFrame("Request", { id, score: { data } })),
    );
    const expected = Buffer.concat([...new ProtocolSession(dataset).push(frames)]);
    expect(Buffer.from(await (await post("query", frames)).arrayBuffer())).toEqual(expected);
  });

  it("reopens a dataset that has changed", async () => {
    const options = { store: server.store };
    const ask = () => post("predict", { target: "size", sample: [2] }, { dataset: "changing" });
    await saveDataset((await buildBirds(2)).dataset, "changing", options);
    expect((await ask()).status).toBe(400);
    await saveDataset((await buildBirds(3)).dataset, "changing", options);
    expect((await ask()).status).toBe(200);
  });

  it("answers quick questions while every heavy thread is busy, and drops abandoned work", async () => {
    const abandon = new AbortController();
    let ended = 0;
    const heavy = [1, 2, 3].map((seed) =>
      post("relate", { draws: 1e6, seed }, { signal: abandon.signal }).then(
        () => ended++,
        () => {},
      ),
    );
    for (let turn = 0; turn < 3; turn++)
      expect((await post("predict", { target: "size" })).status).toBe(200);
    expect(ended).toBe(0);
    abandon.abort();
    await Promise.all(heavy);
    expect((await post("depprob")).status).toBe(200);
  });
});

it("lists the datasets", async () => {
  const response = await fetch(`${server.url}datasets`, { headers: { authorization } });
  expect((await response.json())[0]).toMatchObject({ name: "birds", rows: 60, samples: 2 });
});

it("describes every question and plot, with no dangling reference", async () => {
  const text = await (
    await fetch(`${server.url}openapi.json`, { headers: { authorization } })
  ).text();
  const { paths, components } = JSON.parse(text);
  const routes = [
    ...Object.keys(QUESTIONS).map(hyphenated),
    ...Object.keys(PLOTS).map((name) => `plots/${name}`),
  ];
  for (const route of routes)
    expect(paths).toHaveProperty([`/datasets/{dataset}/${route}`, "post"]);
  for (const [, name] of text.matchAll(/"#\/components\/schemas\/(\w+)"/g))
    expect(components.schemas).toHaveProperty(name);
  const { schema } =
    paths["/datasets/{dataset}/cluster"].post.requestBody.content[MEDIA_TYPES.json];
  expect(schema).toMatchObject({
    required: ["count"],
    properties: { count: { maximum: limits.maxCount } },
  });
});

describe("refusals", () => {
  it("name the fault and the remedy", async () => {
    expect(await refusalOf("predict", { target: "siz" })).toMatch(/^400 .*Did you mean "size"/);
    expect(await refusalOf("predict", "{")).toMatch(/^400 .*not valid JSON/);
    expect(await refusalOf("predict", [])).toMatch(/^400 .*JSON object/);
    expect(await refusalOf("predikt")).toMatch(/^404 .*Did you mean "predict"/);
    expect(await refusalOf("predict", {}, { dataset: "bird" })).toMatch(/^404 .*"birds"/);
  });

  it("keep to the limits", async () => {
    expect(await refusalOf("simulate", { count: 1e12 })).toMatch(/^413 .*--max-count/);
    expect(await refusalOf("simulate", { count: 1e6 })).toMatch(/^413 .*--max-cells/);
    expect(await refusalOf("rowsim")).toMatch(/^413 .*--max-cells/);
    expect(await refusalOf("similar", { rows: Array(40).fill(rows[0]) })).toMatch(
      /^413 .*--max-cells/,
    );
    expect(await refusalOf("logp", " ".repeat(110_000))).toMatch(/^413 .*--max-body/);
  });

  it("take no path, for rows or for a dataset", async () => {
    await saveDataset(server.session.dataset, "outside", { store: server.root });
    const cells = join(server.root, "outside/ingest/rows_csv/rows.csv.gz");
    expect(await refusalOf("logp", { rows: cells })).toMatch(/^400 .*reads no paths/);
    const form = new FormData();
    form.set("options", JSON.stringify({ rows: cells }));
    expect(await refusalOf("logp", form)).toMatch(/^400 .*reads no paths/);
    for (const dataset of ["../outside", join(server.root, "outside")].map(encodeURIComponent))
      expect(await refusalOf("summary", {}, { dataset })).toMatch(/^404 /);
  });

  it("guard the data by Host, Origin and token", async () => {
    const statusWith = (headers: Record<string, string>, path = "datasets") =>
      new Promise((resolve) =>
        request(server.url + path, { headers }, (response) =>
          resolve(response.resume().statusCode),
        ).end(),
      );
    expect(await statusWith({ authorization, origin: server.url.slice(0, -1) })).toBe(200);
    expect(await statusWith({ authorization, origin: "http://other.test" })).toBe(403);
    expect(await statusWith({ host: "other.test" }, "")).toBe(403);
    expect(await statusWith({ authorization: "Bearer guess" })).toBe(401);
    expect(await statusWith({}, "explorer/birds/progress")).toBe(401);
    expect(await statusWith({}, "")).toBe(200);
  });
});

it("leaves harmless cells of a repaired table as they were", async () => {
  const calls = ["+44 20 7946 0000", "=1+1"].map((phone) => ({ phone, kind: "a" }));
  const schema = { phone: "unused", kind: "categorical" };
  const { dataset } = await buildModel(calls, schema, [[{ groups: [0, 0] }]]);
  await saveDataset(dataset, "calls", { store: server.store });
  const response = await post("repair", {}, { dataset: "calls", accept: "text/csv" });
  expect(await response.text()).toBe("phone,kind\n+44 20 7946 0000,a\n'=1+1,a\n");
});
