import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { infer } from "../../../src/index.js";
import { readMessages } from "../../../src/store/input.js";
import { snapshot } from "../../store/scratch.js";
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

it.each(["rediss", "REDISS"])("speaks TLS to %s://, and names the server", async (scheme) => {
  let first = Buffer.alloc(0);
  const server = createServer((socket) =>
    socket.once("data", (bytes: Buffer) => ((first = Buffer.from(bytes)), socket.destroy())),
  );
  await once(server.listen(0, "localhost"), "listening");
  await failureWith(`${scheme}://:${PASSWORD}@localhost:${(server.address() as AddressInfo).port}`);
  server.close();
  const TLS_HANDSHAKE = 22;
  expect([first[0], first.includes("localhost"), first.includes(PASSWORD)]).toEqual([
    TLS_HANDSHAKE,
    true,
    false,
  ]);
});

describe.skipIf(!hasRedis && !process.env.CI)("a queue", () => {
  const children: ChildProcess[] = [];
  const home = mkdtempSync(join(tmpdir(), "loom-redis-"));
  let port: number;

  async function startRedis(...more: string[]): Promise<number> {
    const port = await freePort();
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
    const redis = spawn("redis-server", [...flags, ...more], { cwd: home });
    children.push(redis);
    let said = "";
    redis.stdout.on("data", (chunk) => (said += chunk));
    await until(() => said.includes("Ready to accept"));
    return port;
  }

  function startWorker(store: string, url: string, env = {}) {
    const worker = start(store, ["worker", "--queue", url, "--threads", "1"], { env });
    children.push(worker.child);
    return { ...worker, says: (text: string) => until(() => worker.output.stderr.includes(text)) };
  }

  async function addUser(name: string, ...rules: string[]): Promise<string> {
    const admin = new Redis(urlOf(port));
    await admin.call(
      "ACL",
      "SETUSER",
      name,
      "on",
      ">own-sesame",
      "~bull:loom:*",
      "+@all",
      "-@dangerous",
      "+info",
      ...rules,
    );
    admin.disconnect();
    return `redis://${name}@127.0.0.1:${port}/3`;
  }
  const OWN_PASSWORD = { LOOM_QUEUE_PASSWORD: "own-sesame" };

  beforeAll(async () => void (port = await startRedis()));
  afterAll(() => {
    children.forEach((child) => child.kill("SIGKILL"));
    rmSync(home, { recursive: true, force: true });
  });

  it("refuses a cluster by name", async () => {
    const cluster = await startRedis(
      "--cluster-enabled",
      "yes",
      "--cluster-port",
      `${await freePort()}`,
    );
    expect(await failureWith(urlOf(cluster))).toContain("Redis Cluster");
  });

  it("takes a user's password from the environment, and counts only its own database's workers", async () => {
    const store = newStore();
    const worker = startWorker(store, await addUser("allowed"), OWN_PASSWORD);
    await worker.says("Taking samples");
    const admin = new Redis(urlOf(port));
    while (!String(await admin.client("LIST")).includes("name=bull:")) await sleep(20);
    admin.disconnect();
    const run = start(newStore(), ["infer", NAME, "--queue", `${urlOf(port)}/4`]);
    await until(() => run.output.stderr.includes("Waiting for a worker"));
    await infer(NAME, {
      samples: 1,
      passes: 1,
      store,
      queue: `redis://allowed:own-sesame@127.0.0.1:${port}/3`,
    });
    for (const { child } of [run, worker]) child.kill("SIGTERM");
    expect([await run.status, await worker.status]).toEqual([143, 0]);
  });

  it.each(["-info", "-@scripting", "-bzpopmin"])(
    "stops a worker whose user has %s, and says why",
    async (rule) => {
      const { status, output } = startWorker(
        newStore(),
        await addUser(`denied${rule.replace("@", "")}`, rule),
        OWN_PASSWORD,
      );
      expect(await status).toBe(1);
      expect(output.stderr).toMatch(/loom: Cannot use Redis at .*NOPERM/);
    },
  );

  it("fences off a worker that comes back after another has taken its sample", async () => {
    const [store, url] = [newStore(), `${urlOf(port)}/5`];
    const config = { schedule: { checkpoint_period_sec: 0 } };
    const first = startWorker(store, url);
    const inference = infer(NAME, { samples: 1, passes: 100, config, store, queue: url });
    await until(() => existsSync(samplePath(store, 0, "checkpoint.pb.gz")));
    first.child.kill("SIGSTOP");
    const second = startWorker(store, url);
    await inference;
    const finished = snapshot(samplePath(store, 0));
    first.child.kill("SIGCONT");
    await first.says("Gave up sample 0");
    expect(snapshot(samplePath(store, 0))).toEqual(finished);
    for (const { child } of [first, second]) child.kill("SIGTERM");
    expect([await first.status, await second.status]).toEqual([0, 0]);
  });

  it("refuses a wrong password", async () => {
    expect(await failureWith(urlOf(port, "close-sesame"))).toContain("WRONGPASS");
  });

  it("gives the bytes of a local run, when one of two workers is killed midway", async () => {
    const [local, store] = [newStore(), newStore()];
    const options = { samples: 2, passes: 60 };
    await infer(NAME, { ...options, store: local, threads: 1 });

    const workers = [0, 1].map(() => startWorker(store, urlOf(port)));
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
