import { type LogLevel, writeLog } from "./host.js";

type Log = (message: string, details?: object) => void;

const logAt =
  (level: LogLevel): Log =>
  (message, details = {}) =>
    writeLog(level, message, details);

/** Messages on stderr. `warn` and `info` are whole sentences for users; the rest is diagnostic. */
export const log: Record<LogLevel, Log> = {
  error: logAt("error"),
  warn: logAt("warn"),
  info: logAt("info"),
  debug: logAt("debug"),
  trace: logAt("trace"),
};
