import { createRequire } from "node:module";
import type { Logger, pino as createLogger } from "pino";
import { isProgram } from "./program.js";

type Level = "error" | "warn" | "info" | "debug" | "trace";
type Log = (message: string, details?: object) => void;

const LEAST_VERBOSITY: Record<Level, number> = { error: 0, warn: 1, info: 1, debug: 2, trace: 3 };
const PREFIXES: Partial<Record<Level, string>> = { error: "loom: ", warn: "warning: " };

let logger: Logger | undefined;

/** `LOOM_VERBOSITY`: 0 is errors alone, 1 adds warnings, notes and progress, 2 and 3 diagnostics. */
export function verbosity(): number {
  const level = Number.parseInt(process.env.LOOM_VERBOSITY ?? "", 10);
  return Number.isNaN(level) ? 1 : Math.max(level, 0);
}

/** `LOOM_LOG_FORMAT=json`: a program reads stderr, so every line of it is one pino record. */
export function logsAsJson(): boolean {
  return process.env.LOOM_LOG_FORMAT === "json";
}

function asText(record: string): string {
  const { level, time, msg, ...details } = JSON.parse(record) as Record<string, string>;
  const prefix = LEAST_VERBOSITY[level as Level] > 1 ? `${time} ` : PREFIXES[level as Level];
  const suffix = verbosity() > 1 && Object.keys(details).length > 0 ? JSON.stringify(details) : "";
  // On a terminal, a progress bar may be standing on this line.
  const erase = process.stderr.isTTY ? "\r\x1b[K" : "";
  return `${erase}${prefix ?? ""}${msg}${suffix && ` ${suffix}`}\n`;
}

/** Loaded at the first message, because most commands have none and pino is slow to load. */
function loadLogger(): Logger {
  const pino = createRequire(import.meta.url)("pino") as typeof createLogger;
  return pino(
    {
      level: "trace",
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    { write: (record) => void process.stderr.write(logsAsJson() ? record : asText(record)) },
  );
}

function logAt(level: Level): Log {
  return (message, details = {}) => {
    // Notes stay silent inside someone else's program unless they ask.
    const needed = level === "info" && !isProgram() ? 2 : LEAST_VERBOSITY[level];
    if (verbosity() >= needed) (logger ??= loadLogger())[level](details, "%s", message);
  };
}

/** Messages on stderr. `warn` and `info` are whole sentences for users; the rest is diagnostic. */
export const log: Record<Level, Log> = {
  error: logAt("error"),
  warn: logAt("warn"),
  info: logAt("info"),
  debug: logAt("debug"),
  trace: logAt("trace"),
};
