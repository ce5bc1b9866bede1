import { once } from "node:events";
import { log } from "../../common/log.js";
import { DEFAULT_LIMITS, type Limits } from "../../server/limits.js";
import { defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { parentPipe } from "../parent-pipe.js";
import { STOP_SIGNALS } from "../signals.js";

const limit = (key: keyof Limits, describe: string) =>
  ({
    type: "number",
    default: DEFAULT_LIMITS[key],
    describe,
    group: "Limits (0 for none):",
  }) as const;

function limitsOf(args: Limits): Limits {
  const keys = Object.keys(DEFAULT_LIMITS) as (keyof Limits)[];
  if (keys.some((key) => args[key] < 0)) throw new UsageError("A limit cannot be negative.");
  const limits = { ...DEFAULT_LIMITS };
  for (const key of keys) limits[key] = args[key] || Infinity;
  return limits;
}

export const serve = defineCommand({
  command: "serve [name]",
  describe: "Serve the explorer page, and every question over HTTP",
  builder: (yargs) =>
    yargs
      .positional("name", { type: "string", describe: "The one dataset to serve; by default, all" })
      .options({
        port: { type: "number", default: 8642, describe: "0 takes any free port" },
        host: {
          type: "string",
          default: "127.0.0.1",
          describe: "The address to listen on. Beyond loopback, requests need a token",
        },
        "allow-host": {
          type: "string",
          array: true,
          describe: "A further name that the server is reached by; repeatable",
        },
        "max-body": limit("maxBody", "Mebibytes in a request"),
        "max-count": limit("maxCount", "Rows, bins or draws asked for"),
        "max-cells": limit("maxCells", "Cells in an answer"),
        timeout: limit("timeout", "Seconds for a request"),
      })
      .epilogue(
        "The first line on stdout is the server's address. LOOM_TOKEN sets the token; without it, one is made up when needed and printed with the address.",
      )
      .example("loom serve", "Explore every dataset of the store"),
  async handler(args) {
    const { name, host, port, allowHost: allowedHosts } = args;
    const token = process.env.LOOM_TOKEN || undefined;
    const limits = limitsOf(args);
    const { serve } = await import("../../server/serve.js");
    const server = await serve({ name, host, port, allowedHosts, token, limits });
    const stops = STOP_SIGNALS.map((signal) => once(process, signal));
    const lifeline = parentPipe();
    if (lifeline) stops.push(once(lifeline.resume(), "end"));
    process.stdout.write(
      `${server.url}${server.token === token ? "" : `#token=${server.token}`}\n`,
    );
    log.info("Open that address to explore; its openapi.json lists the routes. Ctrl-C stops.");
    await Promise.race(stops).finally(() => server.close());
    lifeline?.destroy();
  },
});
