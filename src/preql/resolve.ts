import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { refuseUnknown } from "../common/options.js";
import { printable } from "../common/printable.js";
import { whole } from "../common/wording.js";
import type { ColumnCodec } from "../schema/codec.js";
import type { ResolvedKinds } from "./answer.js";
import { isCell } from "./conditions.js";
import { type Declaration, type Option, type OptionKind, optionsOf } from "./declaration.js";
import { Given } from "./given.js";
import { batchOfRecords } from "./row-batch.js";
import type { Session } from "./session.js";

/** Options by their library names, as a caller gave them. */
export type Input = Readonly<Record<string, unknown>>;

interface Slot {
  session: Session;
  option: Option;
  refuse(expected: string, hint?: string): never;
}

type Resolver<Checked> = (value: unknown, slot: Slot) => Checked;

const column: Resolver<ColumnCodec> = (value, slot) =>
  typeof value === "string" ? slot.session.codec.column(value) : slot.refuse("column names");

const id: Resolver<string> = (value, slot) =>
  ["string", "number", "bigint"].includes(typeof value) ? String(value) : slot.refuse("row ids");

const wholeNumber =
  (least: number): Resolver<number> =>
  (value, { option: { most = Infinity }, refuse }) => {
    const number = Number.isSafeInteger(value) ? (value as number) : NaN;
    if (number > most) return refuse(`at most ${whole(most)}`);
    return number >= least ? number : refuse(`a whole number of at least ${least}`);
  };

const sample: Resolver<number> = (value, slot) => {
  const numbers = slot.session.fit.sampleNumbers;
  return (
    numbers.find((number) => number === value) ??
    slot.refuse(`sample numbers among ${numbers.join(", ")}`)
  );
};

/** One item alone passes for a list of one. */
const listOf =
  <Item>(item: Resolver<Item>): Resolver<Item[]> =>
  (value, slot) => {
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return items.length > 0
      ? items.map((each) => item(each, slot))
      : slot.refuse("a list that is not empty");
  };

const setOf =
  <Item>(item: Resolver<Item>): Resolver<Item[]> =>
  (value, slot) => [...new Set(listOf(item)(value, slot))];

const pairOf =
  <Item>(item: Resolver<Item>): Resolver<[Item, Item]> =>
  (value, slot) =>
    Array.isArray(value) && value.length === 2
      ? [item(value[0], slot), item(value[1], slot)]
      : slot.refuse("a list of pairs");

const RESOLVERS: { [Kind in OptionKind]: Resolver<ResolvedKinds[Kind]> } = {
  column,
  columns: setOf(column),
  columnPairs: listOf(pairOf(column)),
  id,
  ids: listOf(id),
  idPairs: listOf(pairOf(id)),
  conditions: (value, { session }) => Given.from(session.codec, value),
  rows: batchOfRecords,
  cell: (value, slot) => (isCell(value) ? value : slot.refuse("one plain value")),
  count: wholeNumber(1),
  position: wholeNumber(0),
  fraction: (value, slot) =>
    typeof value === "number" && value > 0 && value < 1
      ? value
      : slot.refuse("a number between 0 and 1"),
  flag: (value, slot) => (typeof value === "boolean" ? value : slot.refuse("true or false")),
  choice: (value, { option: { choices = [] }, refuse }) =>
    choices.find((choice) => choice === value) ??
    refuse(
      `one of ${choices.join(", ")}`,
      typeof value === "string" ? didYouMean(value, choices) : "",
    ),
  seed: wholeNumber(0),
  samples: setOf(sample),
};

/** Any value, short enough for a message. */
function briefly(value: unknown, isInner = false): string {
  if (typeof value === "string") return `'${printable(value.slice(0, 60))}'`;
  if (typeof value === "function") return "a function";
  if (isCell(value)) return String(value);
  if (!Array.isArray(value)) return "an object";
  if (isInner) return "a list";
  const items = value.slice(0, 5).map((item) => briefly(item, true));
  return `[${items.join(", ")}${value.length > 5 ? ", …" : ""}]`;
}

const WHEN_ABSENT: Partial<Record<OptionKind, unknown>> = { flag: false, conditions: {} };

/** Checks a question's options and resolves their names, once, so that its function need not. */
export function resolveOptions(
  session: Session,
  question: Pick<Declaration, "options">,
  input: Input,
): Record<string, unknown> {
  const options = optionsOf(question);
  refuseUnknown(input, Object.keys(options));
  const resolved: Record<string, unknown> = {};
  for (const [name, option] of Object.entries(options)) {
    const stated = option.kind === "cell" ? input[name] : (input[name] ?? undefined);
    if (stated === undefined && option.required) {
      throw new LoomError(`"${name}" must be given: ${option.description.toLowerCase()}.`);
    }
    const value = stated === undefined ? (option.default ?? WHEN_ABSENT[option.kind]) : stated;
    const refuse = (expected: string, hint = ""): never => {
      throw new LoomError(`"${name}" takes ${expected}, not ${briefly(value)}.${hint}`);
    };
    if (value !== undefined)
      resolved[name] = RESOLVERS[option.kind](value, { session, option, refuse });
  }
  return resolved;
}
