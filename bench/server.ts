// Holds a bounded load on a `loom serve` of its own, on loopback, and reports latency and memory.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { max, quantile } from "d3-array";
import yargs from "yargs";
import { hideBin } from "yargs/helpers";
import { packageFile } from "../src/common/node/package-file.js";
import { MACHINE } from "./cache.js";

const ROWS = 200;
const CONDITIONS = 3;
/** Heaps grow and shrink with garbage collection, so only growth beyond this share is a fault. */
const MEMORY_SLACK = 0.15;

const options = await yargs(hideBin(process.argv))
  .scriptName("npm run bench:server --")
  .usage("$0 NAME\n\nAsks a fitted dataset of $LOOM_STORE for predictions from three conditions.")
  .options({
    seconds: { type: "number", default: 10, describe: "Of each phase" },
    clients: { type: "number", default: 8, describe: "Of the sustained load" },
  })
  .demandCommand(1, 1)
  .strictOptions()
  .version(false)
  .parse();

const name = String(options._[0]);
const flags = ["--port", "0"];
const server = spawn(process.execPath, [packageFile("dist/loom.js"), "serve", name, ...flags], {
  stdio: ["pipe", "pipe", "inherit"],
  env: { ...process.env, LOOM_TOKEN: "", LOOM_VERBOSITY: "0", LOOM_UNTIL_STDIN_CLOSES: "1" },
});
server.on("exit", (code) => code && process.exit(code));
const url = String((await once(server.stdout, "data"))[0]).trim();
const agent = new Agent({ keepAlive: true });

async function post(question: string, body: object): Promise<{ isOk: boolean; text: string }> {
  const path = `${url}datasets/${encodeURIComponent(name)}/${question}`;
  const sent = request(path, { method: "POST", agent }).end(JSON.stringify(body));
  const [response] = await once(sent, "response");
  return { isOk: response.statusCode === 200, text: await text(response) };
}

const { result: rows, columns } = JSON.parse((await post("simulate", { count: ROWS })).text);
/** Every column takes its turn as the target, given the columns that follow it. */
const predictions = (rows as Record<string, unknown>[]).map((row, at) => {
  const [target, ...known] = [...columns, ...columns].slice(at % columns.length);
  const given = known.slice(0, Math.min(CONDITIONS, columns.length - 1));
  return { target, given: Object.fromEntries(given.map((column) => [column, row[column]])) };
});

let errors = 0;

async function repeat(
  end: number,
  ask: (turn: number) => ReturnType<typeof post>,
): Promise<number[]> {
  const latencies: number[] = [];
  while (performance.now() < end) {
    const start = performance.now();
    const { isOk } = await ask(latencies.length).catch(() => ({ isOk: false }));
    if (!isOk) errors++;
    latencies.push(performance.now() - start);
  }
  return latencies;
}

/** The peak resident size of the server until `end`, in MiB. */
async function peakMemory(end: number): Promise<number> {
  const sizes: number[] = [];
  while (performance.now() < end) {
    await sleep((options.seconds * 1000) / 4);
    sizes.push(Number(execFileSync("ps", ["-o", "rss=", "-p", String(server.pid)])) / 1024);
  }
  return max(sizes) ?? NaN;
}

async function phase(title: string, clients: number, isBusy = false): Promise<number> {
  const end = performance.now() + options.seconds * 1000;
  const predicting = Array.from({ length: clients }, (_, client) =>
    repeat(end, (turn) => post("predict", predictions[(turn + client) % ROWS])),
  );
  const heavy = isBusy ? repeat(end, (seed) => post("relate", { draws: 5000, seed })) : undefined;
  const [memory, latencies] = await Promise.all([peakMemory(end), Promise.all(predicting), heavy]);
  const all = latencies.flat();
  const times = [0.5, 0.95, 0.99].map((share) => quantile(all, share)?.toFixed(1));
  const rate = Math.round(all.length / options.seconds);
  console.log(`| ${[title, rate, ...times, Math.round(memory)].join(" | ")} |`);
  return memory;
}

console.log(`${MACHINE}\n\n| load | a second | median ms | 95% | 99% | peak MiB |`);
console.log("| --- | --: | --: | --: | --: | --: |");
await phase("warming up", options.clients);
await phase("1 client", 1);
const early = await phase(`${options.clients} clients`, options.clients);
await phase(`${options.clients} clients, continued`, options.clients);
const late = await phase(`${options.clients} clients, continued`, options.clients);
await phase("1 client, beside heavy queries", 1, true);
agent.destroy();
server.stdin.end();

const growth = late / early - 1;
console.log(
  `\n${errors} errors. Memory changed by ${(100 * growth).toFixed(1)}% under the sustained load.`,
);
if (errors > 0 || growth > MEMORY_SLACK) process.exitCode = 1;
