import { LoomError } from "../../common/errors.js";

/** Put before keys such as "2020", which JavaScript would move to the front of their object. */
const KEY_MARK = "\u0001";

const SUSPECT = /"\d+"\s*:|[:,[]\s*-?(?:\d{16}|NaN|Infinity)|,\s*[\]}]|^\s*(?:\/\/|```)/m;
const TOKEN =
  /("\d+"(?=\s*:))|("[^"\\]*(?:\\.[^"\\]*)*"?)|(-?\d[\d.eE+-]*|-?Infinity)|(NaN)|\/\/.*|^```.*|,(?=\s*[\]}])/gm;

function mend(token: string, key?: string, text?: string, number?: string, nan?: string): string {
  if (key) return `"\\u0001${key.slice(1)}`;
  if (number) return /^-?(?:\d{16,}|Infinity)$/.test(number) ? `"${number}"` : number;
  return text ?? (nan ? "null" : " ".repeat(token.length));
}

/** The name that a key of `parseJson`'s result stands for. */
export function nameOfKey(key: string): string {
  return key.startsWith(KEY_MARK) ? key.slice(1) : key;
}

/**
 * Parses JSON, keeping the order of keys and every digit of a long integer. Accepts what Python and
 * people add to it: NaN, Infinity, comments, and a comma after the last item.
 */
export function parseJson(text: string, source: string, firstLine = 1): unknown {
  const mended = SUSPECT.test(text) ? text.replace(TOKEN, mend) : text;
  try {
    return JSON.parse(mended);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /at position (\d+)/.exec(message)?.[1] ?? (text.includes("\n") ? "" : "0");
    const line = firstLine + (mended.slice(0, Number(position)).match(/\n/g)?.length ?? 0);
    const reason = message
      .replace(/ in JSON at position.*| is not valid JSON$/s, "")
      .replace(/\s+/g, " ");
    throw new LoomError(
      `${source}${position ? `, line ${line}` : ""} is not valid JSON (${reason}). ` +
        "Mend it there, or name its real format with --input-format.",
    );
  }
}
