import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { infer } from "../../../src/index.js";
import { readMessages } from "../../../src/store/input.js";
import { hashes, NAME, samplePath, start, until, useStores } from "./fixture.js";

const newStore = useStores();
const PASSWORD = "open-sesame";
const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;
const urlOf = (port: number, password = PASSWORD) => `redis://:${password}@127.0.0.1:${port}`;

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function failureWith(queue: string): Promise<string> {
  const { message } = await infer(NAME, { store: newStore(), queue }).catch((error) => error);
  expect(message).not.toContain("sesame");
  return message;
}

it("says that Redis cannot be reached, without its password", async () => {
  const port = await freePort();
  expect(await failureWith(urlOf(port))).toContain(`Cannot use Redis at redis://127.0.0.1:${port}`);
  expect(await failureWith(urlOf(port, "open/sesame"))).toContain("must look like redis://");
});

describe.skipIf(!hasRedis && !process.env.CI)("a queue", () => {
  const children: ChildProcess[] = [];
  let port: number;

  beforeAll(async () => {
    port = await freePort();
    const flags = [
      "--bind",
      "127.0.0.1",
      "--port",
      `${port}`,
      "--requirepass",
      PASSWORD,
      "--save",
      "",
    ];
    const redis = spawn("redis-server", flags, { cwd: tmpdir() });
    children.push(redis);
    let said = "";
    redis.stdout.on("data", (chunk) => (said += chunk));
    await until(() => said.includes("Ready to accept"));
  });
  afterAll(() => children.forEach((child) => child.kill("SIGKILL")));

  it("refuses a wrong password", async () => {
    expect(await failureWith(urlOf(port, "close-sesame"))).toContain("WRONGPASS");
  });

  it("gives the bytes of a local run, when one of two workers is killed midway", async () => {
    const [local, store] = [newStore(), newStore()];
    const options = { samples: 2, passes: 60 };
    await infer(NAME, { ...options, store: local, threads: 1 });

    const workers = [0, 1].map(() =>
      start(store, ["worker", "--queue", urlOf(port), "--threads", "1"]),
    );
    children.push(...workers.map(({ child }) => child));
    await until(() => workers.every(({ output }) => output.stderr.includes("Taking samples")));
    const config = { schedule: { checkpoint_period_sec: 0 } };
    const inference = infer(NAME, { ...options, config, store, queue: urlOf(port) });

    const holder = () => workers.find(({ output }) => output.stderr.includes("Fitting sample 0"));
    await until(() => holder() && existsSync(samplePath(store, 0, "checkpoint.pb.gz")));
    const killed = holder()!;
    killed.child.kill("SIGKILL");
    await killed.status;
    const firstLogged = () =>
      [...readMessages("LogMessage", samplePath(store, 0, "infer_log.pbs"))][0];
    const before = firstLogged();

    await inference;
    const survivor = workers.find((worker) => worker !== killed)!;
    expect(survivor.output.stderr).toContain("Finished sample 0");
    // A chain that started again would have begun a new log.
    expect(firstLogged()).toEqual(before);
    expect(hashes(store)).toEqual(hashes(local));

    survivor.child.kill("SIGTERM");
    expect(await survivor.status).toBe(0);
    expect(survivor.output.stderr).not.toContain(PASSWORD);
  });
});
