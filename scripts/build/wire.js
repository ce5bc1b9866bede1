// Generates dist/wire.js from proto/loom.proto: protobufjs's static encoders and decoders, and
// for each message the functions that carry it between their form and plain data.
import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { isTwin, wireTypes } from "./wire-types.js";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const PROTO = at("../../proto/loom.proto");
const OUTPUT = at("../../dist/wire.js");

/** For each type that has an `exact_` twin somewhere, the nearest value that it can hold. */
const HELPERS = `
const float = Math.fround;
const uint32 = (value) => Math.min(value, 2 ** 32 - 1);
const uint64 = (value) => Math.min(value, Number.MAX_SAFE_INTEGER);
const fromLong = ({ low, high }) => (high >>> 0) * 2 ** 32 + (low >>> 0);
function anyRounds(values, narrow) {
  for (let i = 0; i < values.length; i++) if (narrow(values[i]) !== values[i]) return true;
  return false;
}`;

const converter = (direction, type) => direction + type.fullName.replaceAll(".", "_");
const present = (name) => `Object.hasOwn(m, "${name}")`;

/** The expressions that convert one field of a message `m`: 64-bit integers, and `exact_` twins. */
function fieldSource({ name, type, repeated, required, long, resolvedType, parent }) {
  const value = `m.${name}`;
  const through = (convert) => {
    if (repeated) return `${value}?.map(${convert})`;
    return required ? `${convert}(${value})` : `${value} ? ${convert}(${value}) : undefined`;
  };
  if (resolvedType?.fields) {
    return {
      toWire: through(converter("toWire", resolvedType)),
      fromWire: through(converter("fromWire", resolvedType)),
    };
  }
  let fromWire = long ? through("fromLong") : value;
  if (!repeated && !required) fromWire = `${present(name)} ? (${fromWire}) : undefined`;
  const twin = `exact${name[0].toUpperCase()}${name.slice(1)}`;
  if (!(twin in parent.fields)) return { toWire: value, fromWire };
  const rounds = repeated ? `anyRounds(${value}, ${type})` : `${type}(${value}) !== ${value}`;
  const narrowed = type === "float" ? value : through(type);
  return {
    toWire: `${narrowed}, ${twin}: ${rounds} ? ${value} : undefined`,
    fromWire: `${repeated ? `m.${twin}.length` : present(twin)} ? m.${twin} : (${fromWire})`,
  };
}

function converterSources(type) {
  const fields = type.fieldsArray.filter((field) => !isTwin(field));
  const own = ["toWire", "fromWire"].map((direction) => {
    const entries = fields.map((field) => `${field.name}: ${fieldSource(field)[direction]}`);
    return `const ${converter(direction, type)} = (m) => ({ ${entries.join(", ")} });`;
  });
  return [...own, ...messagesIn(type).flatMap(converterSources)];
}

const messagesIn = (namespace) => namespace.nestedArray.filter((nested) => nested.fields);

const codecSource = (type) => `  ${type.name}: {
    encode: (m, writer) => loom.${type.name}.encode(${converter("toWire", type)}(m), writer),
    decode: (bytes) => ${converter("fromWire", type)}(loom.${type.name}.decode(bytes)),
  },`;

/** The byte or bytes before a field: its number, and its wire type. */
const tagOf = ({ id, type, repeated, resolvedType }) =>
  8 * id + (repeated || resolvedType?.fields ? 2 : Number(type === "double"));

export async function buildWire() {
  const modified = (file) => (existsSync(file) ? statSync(file).mtimeMs : 0);
  if (modified(OUTPUT) > Math.max(...[PROTO, at("wire.js"), at("wire-types.js")].map(modified)))
    return;
  const { default: protobuf } = await import("protobufjs");
  const { default: pbjs } = await import("protobufjs-cli/pbjs.js");
  const unwanted = ["create", "verify", "convert", "delimited", "typeurl", "comments", "service"];
  const staticCode = await promisify(pbjs.main)([
    ..."--target static-module --wrap es6 --dependency protobufjs/minimal.js".split(" "),
    ..."--root loom-crosscat".split(" "),
    ...unwanted.map((part) => `--no-${part}`),
    PROTO,
  ]);
  const messages = messagesIn(protobuf.loadSync(PROTO).resolveAll().lookup("loom"));
  // For store/row-encoder.ts and row-decoder.ts.
  const tagged = messages
    .filter(({ name }) => ["Row", "Diff", "ProductValue", "Observed"].includes(name))
    .flatMap(({ fieldsArray }) => fieldsArray);
  const tags = Object.fromEntries(tagged.map((field) => [field.name, tagOf(field)]));
  const sparsity = messages.find(({ name }) => name === "Observed").lookupEnum("Sparsity");
  const source = [
    staticCode,
    HELPERS,
    ...messages.flatMap(converterSources),
    `export const TAGS = ${JSON.stringify(tags)};`,
    `export const Sparsity = ${JSON.stringify(sparsity.values)};`,
    "export const CODECS = {",
    ...messages.map(codecSource),
    "};\n",
  ];
  mkdirSync(at("../../dist"), { recursive: true });
  writeFileSync(OUTPUT.replace(/js$/, "d.ts"), wireTypes(messages, tagged));
  writeFileSync(OUTPUT, source.join("\n"));
}
