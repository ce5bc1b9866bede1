import { basename } from "node:path";
import { LoomError } from "../common/errors.js";
import { readCsv } from "./csv.js";
import { readBytes, readChunks, readJson, readMessage, readMessages } from "./input.js";
import { MESSAGE_NAMES, type MessageName, Sparsity } from "./messages.js";

export interface DescribeOptions {
  /** One JSON value a line, for each message or CSV record. */
  json?: boolean;
  /** What a `.pb` or `.pbs` file holds, when its name does not say. */
  type?: MessageName;
}

const TYPES_BY_NAME: [RegExp, MessageName][] = [
  [/log/, "LogMessage"],
  [/checkpoint/, "Checkpoint"],
  [/config/, "Config"],
  [/mixture/, "Group"],
  [/assign/, "Assignment"],
  [/model|init/, "CrossCat"],
  [/schema|tare/, "ProductValue"],
  [/rows|diffs|shuffled/, "Row"],
  [/request/, "Request"],
  [/response/, "Response"],
];

function messageTypeOf(path: string): MessageName {
  const type = TYPES_BY_NAME.find(([pattern]) => pattern.test(basename(path)))?.[1];
  if (type) return type;
  const names = MESSAGE_NAMES.join(", ");
  throw new LoomError(`The name of ${path} does not say what it holds. Give --type: ${names}.`);
}

type Shown = string | number | boolean | Shown[] | { [field: string]: Shown };

/** A message under the schema's own names, without its absent fields and empty lists. */
function shown(value: unknown, json: boolean): Shown {
  if (value instanceof Uint8Array) {
    return json ? Buffer.from(value).toString("base64") : `${value.length} bytes`;
  }
  if (Array.isArray(value)) return value.map((item) => shown(item, json));
  if (json && typeof value === "number" && !Number.isFinite(value)) return String(value);
  if (typeof value !== "object") return value as Shown;
  const fields = Object.entries(value as object)
    .filter(([, field]) => field !== undefined && !(Array.isArray(field) && field.length === 0))
    .map(([name, field]) => [
      name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      name === "sparsity" ? Object.keys(Sparsity)[field] : shown(field, json),
    ]);
  return Object.fromEntries(fields);
}

/** Protocol buffers' text format, with each list of scalars on one line. */
function asText(message: Shown, indent = ""): string {
  const scalar = (value: Shown): string =>
    typeof value === "string" && !Object.hasOwn(Sparsity, value)
      ? JSON.stringify(value)
      : String(value);
  const lines = Object.entries(message).map(([name, value]: [string, Shown]) => {
    const items = Array.isArray(value) ? value : [value];
    if (typeof items[0] === "object") {
      return items
        .map((item) => `${indent}${name} {\n${asText(item, `${indent}  `)}${indent}}\n`)
        .join("");
    }
    const text = items.map(scalar).join(", ");
    return `${indent}${name}: ${Array.isArray(value) ? `[${text}]` : text}\n`;
  });
  return lines.join("");
}

function* describeMessages(
  path: string,
  { json = false, type }: DescribeOptions,
): Generator<string> {
  const name = type ?? messageTypeOf(path);
  const isStream = !/\.pb(\.gz)?$/.test(path);
  let index = 0;
  for (const message of isStream ? readMessages(name, path) : [readMessage(name, path)]) {
    const fields = shown(message, json);
    if (json) yield `${JSON.stringify(fields)}\n`;
    else yield `${isStream ? `# ${name} ${index++}\n` : ""}${asText(fields)}`;
  }
}

/** Any file of the store as text, piece by piece. */
export function* describeFile(
  path: string,
  options: DescribeOptions = {},
): Generator<string | Buffer> {
  const extension = /\.(\w+)$/.exec(basename(path).replace(/\.gz$/, ""))?.[1];
  if (options.type || extension === "pb" || extension === "pbs" || path === "-") {
    yield* describeMessages(path, options);
  } else if (extension === "json") {
    yield `${JSON.stringify(readJson(path), null, options.json ? 0 : 2)}\n`;
  } else if (extension === "csv" && options.json) {
    for (const record of readCsv(path)) yield `${JSON.stringify(record)}\n`;
  } else if (options.json || extension === "txt") {
    const text = readBytes(path).toString().trimEnd();
    yield `${options.json ? JSON.stringify(text) : text}\n`;
  } else {
    yield* readChunks(path);
  }
}
