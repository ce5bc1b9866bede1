import { readFileSync } from "node:fs";
import protobuf from "protobufjs";
import { packageFile } from "../common/package-file.js";
import { FormatError } from "./errors.js";
import type { MessageName, Messages } from "./messages.js";

type Fields = Record<string, unknown>;
type Long = { low: number; high: number };

/** Carries a message between plain data and the form that protobufjs encodes and decodes. */
interface Conversion {
  toWire(message: Fields): Fields;
  fromWire(message: Fields): Fields;
}

/** For each type that has an `exact_` twin somewhere: the nearest value that it can hold. */
const NARROW: Record<string, (value: number) => number> = {
  float: Math.fround,
  uint32: (value) => Math.min(value, 2 ** 32 - 1),
  uint64: (value) => Math.min(value, Number.MAX_SAFE_INTEGER),
};

const helpers = {
  number: ({ low, high }: Long): number => (high >>> 0) * 2 ** 32 + (low >>> 0),
  rounds(values: number[], narrow: (value: number) => number): boolean {
    for (let i = 0; i < values.length; i++) if (narrow(values[i]) !== values[i]) return true;
    return false;
  },
  ...NARROW,
};

/** The two expressions that convert one field of a message `m`, and the one for its twin. */
function fieldSource(field: protobuf.Field, twin?: string): { toWire: string; fromWire: string } {
  const { name, type, repeated, required } = field;
  const value = `m.${name}`;
  const through = (convert: string): string => {
    if (repeated) return `${value}?.map(${convert})`;
    return required ? `${convert}(${value})` : `${value} ? ${convert}(${value}) : undefined`;
  };
  if (field.resolvedType instanceof protobuf.Type) {
    return { toWire: through(`c.${name}.toWire`), fromWire: through(`c.${name}.fromWire`) };
  }
  const present = (of: string): string => `Object.hasOwn(m, "${of}")`;
  let fromWire = field.long ? through("h.number") : value;
  if (!repeated && !required) fromWire = `${present(name)} ? (${fromWire}) : undefined`;
  if (!twin) return { toWire: value, fromWire };
  const rounds = repeated ? `h.rounds(${value}, h.${type})` : `h.${type}(${value}) !== ${value}`;
  const narrowed = type === "float" ? value : through(`h.${type}`);
  return {
    toWire: `${narrowed}, ${twin}: ${rounds} ? ${value} : undefined`,
    fromWire: `${repeated ? `m.${twin}.length` : present(twin)} ? m.${twin} : (${fromWire})`,
  };
}

/**
 * Turns 64-bit integers into numbers, and fills and folds the `exact_` twins. The functions are
 * generated from the schema, as protobufjs generates its own, because every row passes through them.
 */
function compile(type: protobuf.Type): Conversion {
  const children: Record<string, Conversion> = {};
  const sources = type.fieldsArray
    .filter(({ name }) => !name.startsWith("exact"))
    .map((field) => {
      const { name, resolvedType } = field.resolve() as protobuf.Field;
      if (resolvedType instanceof protobuf.Type) children[name] = conversionOf(resolvedType);
      const twin = `exact${name[0].toUpperCase()}${name.slice(1)}`;
      return { name, ...fieldSource(field, twin in type.fields ? twin : undefined) };
    });
  const arrow = (direction: keyof Conversion): string =>
    `${direction}: (m) => ({ ${sources.map((each) => `${each.name}: ${each[direction]}`).join()} })`;
  const body = `return { ${arrow("toWire")}, ${arrow("fromWire")} };`;
  return new Function("c", "h", body)(children, helpers);
}

const conversions = new Map<protobuf.Type, Conversion>();

function conversionOf(type: protobuf.Type): Conversion {
  let conversion = conversions.get(type);
  if (!conversion) conversions.set(type, (conversion = compile(type)));
  return conversion;
}

let root: protobuf.Root | undefined;
const types: Partial<Record<MessageName, protobuf.Type>> = {};

function typeOf(name: MessageName): protobuf.Type {
  root ??= protobuf.parse(readFileSync(packageFile("proto/loom.proto"), "utf8")).root;
  return (types[name] ??= root.lookupType(`loom.${name}`));
}

/** Appends the bare message to `writer`. */
export function appendMessage<Name extends MessageName>(
  name: Name,
  message: Messages[Name],
  writer: protobuf.Writer,
): void {
  const type = typeOf(name);
  type.encode(conversionOf(type).toWire(message as unknown as Fields), writer);
}

export function encodeMessage<Name extends MessageName>(
  name: Name,
  message: Messages[Name],
): Uint8Array {
  const writer = protobuf.Writer.create();
  appendMessage(name, message, writer);
  return writer.finish();
}

/** Throws a FormatError when the bytes are no such message, or a required field is missing. */
export function decodeMessage<Name extends MessageName>(
  name: Name,
  bytes: Uint8Array,
): Messages[Name] {
  const type = typeOf(name);
  let decoded: unknown;
  try {
    decoded = type.decode(bytes);
  } catch (error) {
    throw new FormatError(`a ${name} message is malformed (${(error as Error).message})`);
  }
  return conversionOf(type).fromWire(decoded as Fields) as unknown as Messages[Name];
}
