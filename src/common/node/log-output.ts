import { createRequire } from "node:module";
import type { Logger, pino as createLogger } from "pino";
import { printable } from "../printable.js";

const LEAST_VERBOSITY: Record<LogLevel, number> = {
  error: 0,
  warn: 1,
  info: 1,
  debug: 2,
  trace: 3,
};
const PREFIXES: Partial<Record<LogLevel, string>> = { error: "loom: ", warn: "warning: " };

let logger: Logger | undefined;
let showsNotes = false;

/** For the `loom` command. Inside someone else's program, notes stay silent unless it asks. */
export function showNotes(): void {
  showsNotes = true;
}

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
  const prefix = LEAST_VERBOSITY[level as LogLevel] > 1 ? `${time} ` : PREFIXES[level as LogLevel];
  const suffix = verbosity() > 1 && Object.keys(details).length > 0 ? JSON.stringify(details) : "";
  // On a terminal, a progress bar may be standing on this line.
  const erase = process.stderr.isTTY ? "\r\x1b[K" : "";
  // Any message may hold a name or a cell of the user's.
  const text = msg.split("\n").map(printable).join("\n");
  return `${erase}${prefix ?? ""}${text}${suffix && ` ${suffix}`}\n`;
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

export function writeLog(level: LogLevel, message: string, details: object): void {
  const needed = level === "info" && !showsNotes ? 2 : LEAST_VERBOSITY[level];
  if (verbosity() >= needed) (logger ??= loadLogger())[level](details, "%s", message);
}

export type LogLevel = "error" | "warn" | "info" | "debug" | "trace";
